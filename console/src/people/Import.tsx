import { Checkbox, FileInput, Group, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedState } from '@mantine/hooks';
import { FileSpreadsheet } from 'lucide-react';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { EffectFields, Effects } from '../access/Effects';
import { mutate } from '../api/client';
import { graphql } from '../api/graphql';
import { useApi } from '../api/hooks';
import { countOf, formatNumber } from '../format';
import { ActionButton, announce, perform } from '../ui/actions';
import { CodeBlock } from '../ui/Code';
import { Card } from '../ui/Page';
import { Loading } from '../ui/states';
import { Notice } from '../ui/Tag';

const ImportUsers = graphql(
  `mutation ImportUsers($input: ImportUsersInput!) {
    importUsers(input: $input) {
      changeCount notes
      preview { edits(limit: 500) { text } ...EffectFields }
    }
  }`,
  [EffectFields],
);

const EXAMPLE = 'email,name,role,teams\nann@example.com,Ann Rivera,member,Red Team';

/** The bytes go as they were saved, since the server knows more encodings than `File.text`. */
async function toBase64(file: File) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function Import() {
  const [csvBase64, setCsv] = useState<string | null>(null);
  const [encoding, setEncoding] = useDebouncedState('', 400);
  const [deactivate, setDeactivate] = useState(false);
  const choose = (file: File | null) =>
    void perform({ run: async () => setCsv(file && (await toBase64(file))) });
  return (
    <Stack>
      <Card
        title="Import people from a CSV file"
        about="Only the email column is needed. Nothing changes until you have seen the dry run."
      >
        <CodeBlock label="An example file">{EXAMPLE}</CodeBlock>
        <Group align="flex-start">
          <FileInput
            label="File"
            placeholder="Choose a file"
            accept=".csv,.tsv,.txt"
            leftSection={<FileSpreadsheet />}
            flex="2 1 240px"
            clearable
            clearButtonProps={{ 'aria-label': 'Clear the file' }}
            onChange={choose}
          />
          <TextInput
            label="Encoding (optional)"
            placeholder="Detected"
            description="If names look wrong. For example, windows-1250."
            flex="1 1 200px"
            onChange={(event) => setEncoding(event.currentTarget.value.trim())}
          />
        </Group>
        <Checkbox
          label="Deactivate the users whom the file marks as suspended or disabled"
          checked={deactivate}
          onChange={(event) => setDeactivate(event.currentTarget.checked)}
        />
      </Card>
      {csvBase64 !== null && (
        <DryRun file={{ csvBase64, encoding: encoding || null, deactivate }} />
      )}
    </Stack>
  );
}

interface Upload {
  csvBase64: string;
  encoding: string | null;
  deactivate: boolean;
}

function DryRun({ file }: { file: Upload }) {
  const navigate = useNavigate();
  const { data, error } = useApi(ImportUsers, { input: { ...file, dryRun: true } }, { gcTime: 0 });
  if (error) return <Notice tone="red">{error.message}</Notice>;
  if (!data?.importUsers) return <Loading />;
  const { changeCount, notes, preview } = data.importUsers;
  const unlisted = changeCount - preview.edits.length;
  async function apply() {
    const applied = await mutate(ImportUsers, { ...file, dryRun: false });
    announce(`Imported, with ${countOf(applied.changeCount, 'change')}.`);
    await navigate('/people');
  }
  return (
    <Card
      title="Dry run"
      about={`The file would make ${countOf(changeCount, 'change')}.`}
      actions={changeCount > 0 && <ActionButton primary label="Import" run={apply} />}
    >
      {notes.length > 0 && <Notice tone="amber">{notes.join('\n')}</Notice>}
      {changeCount > 0 && (
        <CodeBlock label="Changes">{preview.edits.map(({ text }) => text).join('\n')}</CodeBlock>
      )}
      {unlisted > 0 && <Text c="dimmed">And {formatNumber(unlisted)} more.</Text>}
      <Effects preview={preview} />
    </Card>
  );
}
