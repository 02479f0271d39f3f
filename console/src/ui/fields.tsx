import {
  PasswordInput,
  type PasswordInputProps,
  Radio,
  Stack,
  Textarea,
  type TextareaProps,
  TextInput,
  type TextInputProps,
} from '@mantine/core';
import { use } from 'react';
import { useEnum } from '../api/enums';
import type { GlobalRole, WorkspaceRole } from '../api/graphql';
import { titleCase } from '../format';
import { FieldError } from './Form';

interface Field {
  name: string;
  label: string;
  optional?: boolean;
}

function useField<Props extends Field>({ optional, label, ...props }: Props) {
  const error = use(FieldError);
  return {
    ...props,
    label: optional ? `${label} (optional)` : label,
    required: !optional,
    withAsterisk: false,
    error: error?.field === props.name && error.message,
    'data-field': props.name,
  };
}

export const TextField = (props: Field & TextInputProps) => (
  <TextInput autoComplete="off" {...useField(props)} />
);

export const LongField = (props: Field & TextareaProps) => (
  <Textarea rows={2} resize="vertical" {...useField(props)} />
);

export const CodeField = (props: Field & TextareaProps) => (
  <LongField
    rows={10}
    spellCheck={false}
    autoCapitalize="off"
    styles={{ input: { font: '13px/1.6 var(--mantine-font-family-monospace)' } }}
    {...props}
  />
);

export const ObjectField = (props: Field & TextareaProps) => (
  <CodeField rows={4} optional placeholder="A JSON object" {...props} />
);

/** Unlike the library's other inputs, this one does not tell a screen reader of its error. */
export function PasswordField(props: Field & PasswordInputProps) {
  const field = useField(props);
  return <PasswordInput autoComplete="current-password" aria-invalid={!!field.error} {...field} />;
}

export const NewPasswordField = (props: Field & PasswordInputProps) => (
  <PasswordField
    autoComplete="new-password"
    description="12 characters or more, and hard to guess."
    {...props}
  />
);

/** Not `type="email"`, with which browsers refuse or rewrite addresses outside ASCII. */
export const EmailField = (props: Omit<TextInputProps, 'name' | 'label'>) => (
  <TextField name="email" label="Email" inputMode="email" autoCapitalize="off" {...props} />
);

export const OneTimeCodeField = ({ recovery = true }: { recovery?: boolean }) => (
  <TextField
    name="code"
    label="Code"
    description={`From your authenticator app${recovery ? ', or one of your recovery codes' : ''}.`}
    autoComplete="one-time-code"
    autoFocus
    data-autofocus
  />
);

interface RoleProps<Role> {
  of: 'GlobalRole' | 'WorkspaceRole';
  /** Null chooses none. */
  value?: Role | null;
  defaultValue?: Role;
  onChange?: (role: Role) => void;
}

export function RoleField<Role extends GlobalRole | WorkspaceRole>(props: RoleProps<Role>) {
  const { of, onChange, ...state } = props;
  return (
    <Radio.Group name="role" label="Role" {...state} onChange={(role) => onChange?.(role)}>
      <Stack gap="xs" mt={4}>
        {useEnum(of).map(({ name, description }) => (
          <Radio key={name} value={name} label={titleCase(name)} description={description} />
        ))}
      </Stack>
    </Radio.Group>
  );
}
