/** Holds the console's source against the schema and the server. */

import { readdirSync, readFileSync } from 'node:fs';
import {
  buildSchema,
  getIntrospectionQuery,
  getNullableType,
  getOperationAST,
  type GraphQLType,
  isEnumType,
  isInputObjectType,
  isListType,
  isRequiredInputField,
  Kind,
  OperationTypeNode,
  parse,
  print,
  separateOperations,
  typeFromAST,
  validate,
} from 'graphql';
import { PHRASES } from '../src/audit/phrases';
import { Api } from './support/api';
import { expect, test } from './support/test';

const schema = buildSchema(readFileSync('../schema.graphql', 'utf8'));

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.tsx?$/.test(name))
  .map((name) => readFileSync(`src/${name}`, 'utf8'))
  .join('\n');
const documents = [...sources.matchAll(/\bgraphql\(\s*`([^`]+)`/g)].map((match) => match[1]);

/** No less than the console sends: full pages, and lists twice as long as a tile of the map. */
const SCALARS: Record<string, unknown> = {
  Int: 500,
  Boolean: true,
  DateTime: '2030-01-01T00:00:00Z',
};

function sample(given: GraphQLType | undefined): unknown {
  const type = getNullableType(given);
  if (isListType(type)) return Array<unknown>(100).fill(sample(type.ofType));
  if (isEnumType(type)) return type.getValues()[0]?.name;
  if (!isInputObjectType(type)) return SCALARS[String(type)] ?? 'sample';
  const fields = Object.values(type.getFields());
  const needed = type.isOneOf ? fields.slice(0, 1) : fields.filter(isRequiredInputField);
  return Object.fromEntries(needed.map((field) => [field.name, sample(field.type)]));
}

test('every document is valid and within the limits', async ({ server }) => {
  // Without a credential nothing changes, and a request that got as far as running has `data`.
  const stranger = new Api(server.url);
  const operations = Object.values(separateOperations(parse(documents.join('\n'))));
  expect(operations).toHaveLength(
    documents.filter((text) => !/^\s*fragment/.test(text ?? '')).length,
  );
  expect(operations.length).toBeGreaterThan(100);
  for (const operation of operations) {
    // Over HTTP a subscription never runs. The tests of live pages send it over a socket.
    if (getOperationAST(operation)?.operation === OperationTypeNode.SUBSCRIPTION) {
      expect.soft(validate(schema, operation)).toEqual([]);
      continue;
    }
    const variables = operation.definitions
      .flatMap((one) => (one.kind === Kind.OPERATION_DEFINITION && one.variableDefinitions) || [])
      .map(
        ({ variable, type }) => [variable.name.value, sample(typeFromAST(schema, type))] as const,
      );
    const answer = await stranger.send(print(operation), Object.fromEntries(variables));
    expect.soft(answer.data, `${print(operation)}\n${JSON.stringify(answer.errors)}`).toBeDefined();
  }

  const everything = {
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    schemaDescription: true,
    inputValueDeprecation: true,
    oneOf: true,
  };
  expect((await stranger.send(getIntrospectionQuery(everything))).errors).toBeUndefined();
});

test('the audit log has a phrase for every mutation', () => {
  const mutations = Object.keys(schema.getMutationType()?.getFields() ?? {});
  expect(mutations).toContain('setGrant');
  expect(mutations.filter((name) => !PHRASES[name])).toEqual([]);
});
