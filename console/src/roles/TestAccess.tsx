import { Autocomplete, Button, Group, SimpleGrid, Text } from '@mantine/core';
import type { ResultOf } from 'gql.tada';
import { useState } from 'react';
import { describeSource, SourceFields } from '../access/sources';
import { request } from '../api/client';
import { graphql } from '../api/graphql';
import { badInput } from '../api/http';
import { ObjectField, TextField } from '../ui/fields';
import { useFilters } from '../ui/filters';
import { Form, type Values } from '../ui/Form';
import { Card } from '../ui/Page';
import { Picker } from '../ui/pickers';
import { Notice } from '../ui/Tag';
import { usePermissionNames } from './data';

const Check = graphql(
  `query TestAccess($input: CheckInput!) {
    check(input: $input) { allowed reason sources { ...SourceFields } }
  }`,
  [SourceFields],
);

type Decision = ResultOf<typeof Check>['check'];

function resourceOf(values: Values) {
  const [type, id, properties] = [
    values.text('type'),
    values.text('id'),
    values.json('properties'),
  ];
  if (!type && !id && properties === null) return null;
  if (!type || !id) throw badInput(type ? 'id' : 'type', 'A resource needs a type and an ID.');
  return { type, id, properties };
}

/** Asks the question that an application would. A link may name the resource. */
export function TestAccess() {
  const given = useFilters();
  const permissions = usePermissionNames();
  const [workspace, setWorkspace] = useState<string | null>(null);
  const [decision, setDecision] = useState<Decision>(null);
  // An answer must not stand beside another question than its own.
  const forget = () => setDecision(null);

  async function ask(values: Values) {
    forget();
    const input = {
      user: values.text('user').trim() || null,
      action: values.text('action').trim(),
      workspace,
      resource: resourceOf(values),
      subjectProperties: values.json('subjectProperties'),
      actionProperties: values.json('actionProperties'),
      context: values.json('context'),
    };
    setDecision((await request(Check, { input })).check);
  }

  const buttons = (busy: boolean) => (
    <>
      <Group>
        <Button type="submit" loading={busy}>
          Test
        </Button>
      </Group>
      {decision && <Answer {...decision} />}
    </>
  );
  return (
    <Card
      title="May they do this?"
      about="Properties given here replace the stored ones, member by member. Nothing is saved."
    >
      <Form submit={ask} buttons={buttons}>
        <SimpleGrid cols={{ base: 1, sm: 2, lg: 3 }} onInput={forget}>
          <TextField name="user" label="User" optional placeholder="You, or an email, key or ID" />
          <Autocomplete
            name="action"
            label="Permission"
            required
            withAsterisk={false}
            placeholder="Search"
            limit={100}
            data={permissions.map(({ name }) => name)}
            onChange={forget}
          />
          <Picker
            kind="workspace"
            label="Workspace (optional)"
            clearable
            value={workspace}
            onChange={(id) => {
              setWorkspace(id);
              forget();
            }}
          />
        </SimpleGrid>
        <SimpleGrid cols={{ base: 1, sm: 2 }} onInput={forget}>
          <TextField
            name="type"
            label="Resource type"
            optional
            defaultValue={given.get('type') ?? ''}
          />
          <TextField name="id" label="Resource ID" optional defaultValue={given.get('id') ?? ''} />
          <ObjectField name="properties" label="Resource properties" rows={2} />
          <ObjectField name="subjectProperties" label="Subject properties" rows={2} />
          <ObjectField name="actionProperties" label="Action properties" rows={2} />
          <ObjectField name="context" label="Context" rows={2} />
        </SimpleGrid>
      </Form>
    </Card>
  );
}

const Answer = ({ allowed, reason, sources }: NonNullable<Decision>) => (
  <section aria-label="Answer" ref={(element) => element?.scrollIntoView({ block: 'nearest' })}>
    <Notice tone={allowed ? 'green' : 'amber'}>
      <b>{allowed ? 'Allowed' : 'Denied'}.</b> {reason}
      {sources.map((source, place) => (
        <Text key={place} size="xs" mt={4}>
          {source.role || source.customRole ? describeSource(source) : 'Their global role'}
        </Text>
      ))}
    </Notice>
  </section>
);
