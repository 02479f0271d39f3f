import { Group, Text } from '@mantine/core';
import { Check, CornerDownRight, Split } from 'lucide-react';
import { Condition } from '../ui/Code';
import { InfoDialog, openDialog } from '../ui/dialog';
import { type Definition, edited, type Edits, labelOf, type Role } from './data';
import classes from './matrix.module.css';

interface Inherited {
  from: string;
  when: string | null;
}

/** What one role holds, by the permission's name. */
export function columnOf(role: Role, roles: Role[], edits?: Edits) {
  const own = new Map(edited(role, edits).map((held) => [held.name, held]));
  const inherited = new Map<string, Inherited[]>();
  for (const other of roles.filter(({ name }) => role.includes.includes(name))) {
    for (const { name, when } of other.effectivePermissions) {
      inherited.set(name, [...(inherited.get(name) ?? []), { from: other.name, when }]);
    }
  }
  return { role, own, inherited, edits };
}

interface Props {
  column: ReturnType<typeof columnOf>;
  permission: Definition;
  editable: boolean;
  onTick: (held: boolean) => void;
  onCondition: () => void;
}

export function Cell({ column, permission, editable, onTick, onCondition }: Props) {
  const { name } = permission;
  const own = column.own.get(name);
  const inherited = column.inherited.get(name) ?? [];
  const label = `${name} in ${labelOf(column.role)}`;
  const through = `Inherited from ${[...new Set(inherited.map(({ from }) => from))].join(', ')}`;
  const inheritsOutright = inherited.some(({ when }) => !when);
  const explain = () =>
    openDialog(
      <InfoDialog title={label}>
        {[...(own ? [{ from: null, ...own }] : []), ...inherited].map(({ from, when }, place) => (
          <Text key={place}>
            {from ? `Inherited from ${from}` : 'Held'} {when && <Condition when={when} />}
          </Text>
        ))}
      </InfoDialog>,
    );
  return (
    <td data-edited={column.edits?.has(name) || undefined}>
      <div className={classes.marks}>
        {editable && (
          <input
            type="checkbox"
            aria-label={label}
            checked={Boolean(own)}
            onChange={(event) => onTick(event.currentTarget.checked)}
          />
        )}
        {!editable && own && !own.when && (
          <span className={classes.mark} data-tone="green">
            <Check role="img" aria-label="Held" />
          </span>
        )}
        {own && (own.when || (editable && !permission.builtIn)) && (
          <button
            className={classes.mark}
            data-tone={own.when ? 'amber' : undefined}
            aria-label={`${own.when ? 'The condition of' : 'Add a condition to'} ${label}`}
            title={own.when ?? 'Add a condition'}
            onClick={editable ? onCondition : explain}
          >
            <Split />
          </button>
        )}
        {inherited.length > 0 && (
          <button
            className={classes.mark}
            data-tone={inheritsOutright ? 'gray' : 'amber'}
            aria-label={inheritsOutright ? through : `${through}, under a condition`}
            title={through}
            onClick={explain}
          >
            <CornerDownRight />
          </button>
        )}
      </div>
    </td>
  );
}

const LEGEND = [
  ['Held', 'green', Check],
  ['Inherited', 'gray', CornerDownRight],
  ['Conditional', 'amber', Split],
] as const;

export const Legend = () =>
  LEGEND.map(([label, tone, Icon]) => (
    <Group key={label} gap={6} fz="xs" c="dimmed">
      <span className={classes.mark} data-tone={tone}>
        <Icon />
      </span>
      {label}
    </Group>
  ));
