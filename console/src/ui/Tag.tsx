import { CircleAlert, Info } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GlobalRole, WorkspaceRole } from '../api/graphql';
import { roleName } from '../format';
import classes from './ui.module.css';

export type Tone = 'gray' | 'blue' | 'green' | 'amber' | 'violet' | 'teal' | 'red';

interface Toned {
  tone?: Tone;
  children: ReactNode;
}

export const Tag = ({ tone = 'gray', children }: Toned) => (
  <span className={classes.tag} data-tone={tone}>
    {children}
  </span>
);

export const Notice = ({ tone = 'blue', children }: Toned) => (
  <div className={classes.notice} data-tone={tone} role={tone === 'red' ? 'alert' : 'status'}>
    {tone === 'red' || tone === 'amber' ? <CircleAlert /> : <Info />}
    <div>{children}</div>
  </div>
);

export const ROLE_TONES: Record<WorkspaceRole | GlobalRole, Tone> = {
  CUSTOM: 'teal',
  READ: 'blue',
  EXECUTE: 'green',
  WRITE: 'amber',
  OWNER: 'violet',
  MEMBER: 'gray',
  WORKSPACE_ADMIN: 'blue',
  SUPER_ADMIN: 'violet',
};

interface RoleProps {
  role: WorkspaceRole | GlobalRole | null;
  customRole?: string | null;
  /** Whether it holds some permission only under a condition. */
  conditional?: boolean;
}

export const RoleTag = ({ role, customRole, conditional }: RoleProps) => (
  <Tag tone={role ? ROLE_TONES[role] : 'gray'}>
    {role ? roleName({ role, customRole }) : 'No access'}
    {conditional && <span className={classes.aside}> · conditional</span>}
  </Tag>
);

export const OnOffTag = ({ on }: { on: boolean }) => (
  <Tag tone={on ? 'green' : 'gray'}>{on ? 'On' : 'Off'}</Tag>
);
