import { Button, CopyButton, Group, Stack, Text } from '@mantine/core';
import { Check, Copy } from 'lucide-react';
import classes from './ui.module.css';

export const CodeBlock = ({ label, children }: { label: string; children: string }) => (
  <pre className={classes.code} role="group" aria-label={label} tabIndex={0}>
    {children}
  </pre>
);

export const Condition = ({ when }: { when: string }) => (
  <span className={classes.condition}>
    if <code>{when}</code>
  </span>
);

export const Copyable = ({ label, value }: { label: string; value: string }) => (
  <Stack gap={4}>
    <Group justify="space-between">
      <Text fw={500}>{label}</Text>
      {/* Over plain http a page has no clipboard. The text can still be selected. */}
      {window.isSecureContext && (
        <CopyButton value={value}>
          {({ copied, copy }) => (
            <Button
              variant="subtle"
              size="compact-sm"
              leftSection={copied ? <Check /> : <Copy />}
              aria-label={`${copied ? 'Copied' : 'Copy'}: ${label}`}
              onClick={copy}
            >
              {copied ? 'Copied' : 'Copy'}
            </Button>
          )}
        </CopyButton>
      )}
    </Group>
    <CodeBlock label={label}>{value}</CodeBlock>
  </Stack>
);
