import { Box, Stack } from '@mantine/core';
import { Download } from 'lucide-react';
import { download } from '../api/transfer';
import { capitalize } from '../format';
import { useLive } from '../shell/live';
import { useViewer } from '../shell/viewer';
import { ActionMenu } from '../ui/actions';
import { ChoiceFilter, TimeFilter, Toolbar, useFilters } from '../ui/filters';
import { Picker } from '../ui/pickers';
import { type EventFilter, EventList } from './EventList';
import { PHRASES, ROUTINE, spell } from './phrases';

const ACTIONS = Object.keys(PHRASES)
  .sort()
  .map((action) => ({ value: action, label: capitalize(spell(action)) }));

const OUTCOMES = [
  { value: 'allowed', label: 'Allowed' },
  { value: 'denied', label: 'Denied' },
];

const FORMATS = Object.entries({ csv: 'CSV', jsonl: 'JSON Lines' });

/** The log with its filters. `fixed` is what the page around it has chosen. */
export function AuditLog({ fixed = {} }: { fixed?: EventFilter }) {
  const { can } = useViewer();
  useLive();
  const filters = useFilters();
  const [action, outcome] = [filters.get('action'), filters.get('outcome')];
  const filter = {
    action,
    // A refused renewal may be a stolen token, so the list of denials keeps them.
    exceptActions: action || outcome === 'denied' ? null : ROUTINE,
    allowed: outcome ? outcome === 'allowed' : null,
    actor: filters.get('actor'),
    workspace: filters.get('workspace'),
    since: filters.get('since'),
    until: filters.get('until'),
    ...fixed,
  };
  const picker = (name: 'actor' | 'workspace', label: string, placeholder: string) => (
    <Picker
      kind={name === 'actor' ? 'user' : name}
      aria-label={label}
      placeholder={placeholder}
      clearable
      flex="1 1 150px"
      maw={{ xs: 280 }}
      value={filters.get(name)}
      onChange={(id) => filters.set({ [name]: id })}
    />
  );
  const exports = FORMATS.map(([format, label]) => ({
    label: `As ${label}`,
    run: () => download(`audit.${format}`, 'reports/audit', { ...filter, format }),
  }));
  return (
    <Stack gap="xs">
      <Toolbar>
        {!fixed.actor && can('VIEW_USERS_AND_TEAMS') && picker('actor', 'Actor', 'Anyone')}
        {!fixed.workspace && picker('workspace', 'Workspace', 'Any workspace')}
        <ChoiceFilter name="action" label="Action" any="Any action" choices={ACTIONS} />
        <ChoiceFilter name="outcome" label="Outcome" any="Any outcome" choices={OUTCOMES} />
      </Toolbar>
      <Toolbar actions={<ActionMenu label="Export" icon={Download} actions={exports} />}>
        <TimeFilter name="since" label="From" />
        <TimeFilter name="until" label="To" />
      </Toolbar>
      <Box mt="xs">
        <EventList filter={filter} />
      </Box>
    </Stack>
  );
}
