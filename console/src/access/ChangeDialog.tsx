import { Divider } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type ChangeInput, graphql } from '../api/graphql';
import { useApi } from '../api/hooks';
import { parseJson } from '../api/json';
import { FormDialog, type FormDialogProps } from '../ui/FormDialog';
import { Loading } from '../ui/states';
import { Notice } from '../ui/Tag';
import { EffectFields, Effects } from './Effects';

const Preview = graphql(
  `query Preview($change: ChangeInput!) { preview(change: $change) { notes ...EffectFields } }`,
  [EffectFields],
);

interface Props extends FormDialogProps {
  /** Null while the form is incomplete. */
  change: ChangeInput | null;
  /** What the user can do here about the preview's error. */
  remedy?: (error: Error) => ReactNode;
}

/** A change to access. It can be made only once its own preview, not an older one, is on show. */
export function ChangeDialog({ change, remedy, children, ...dialog }: Props) {
  const wanted = JSON.stringify(change);
  const [asked] = useDebouncedValue(wanted, 250);
  const { data, error, isPlaceholderData } = useApi(
    Preview,
    { change: parseJson(asked) as ChangeInput },
    { enabled: asked !== 'null', gcTime: 0, placeholderData: keepPreviousData },
  );
  const current = change && asked === wanted && !isPlaceholderData;
  const notes = current && !error ? data?.preview?.notes : [];
  return (
    <FormDialog {...dialog} disabled={!current || !data || Boolean(error)}>
      {children}
      {change && <Divider color="var(--line)" />}
      {change && error && <Notice tone="red">{error.message}</Notice>}
      {change && error && remedy?.(error)}
      {notes?.map((note) => (
        <Notice key={note} tone="amber">
          {note}
        </Notice>
      ))}
      {change && !error && (data?.preview ? <Effects preview={data.preview} /> : <Loading />)}
    </FormDialog>
  );
}
