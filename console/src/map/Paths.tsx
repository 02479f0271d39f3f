import { Bot, KeyRound, Layers, Shield, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { placeOf } from '../access/sources';
import { formatTime, roleName } from '../format';
import { useViewer } from '../shell/viewer';
import { Avatar, Identity, Mark } from '../ui/Identity';
import { ROLE_TONES } from '../ui/Tag';
import type { Cell, Pair } from './Why';
import classes from './why.module.css';

interface PathsProps extends Pair {
  cell: Cell;
  /** Whether the viewer may open the workspace's grants. */
  manages: boolean;
}

const Node = ({ children }: { children: ReactNode }) => (
  <div className={classes.node}>{children}</div>
);

export function Paths({ principal, workspace, isTeam, cell, manages }: PathsProps) {
  const directory = useViewer().can('VIEW_USERS_AND_TEAMS');
  const { sources } = cell;
  // Custom roles do not rank, so each of them counts.
  const decides = sources.map(({ role }) => role === cell.role || role === 'CUSTOM');
  const mark = principal.email ? (
    <Avatar name={principal.name} />
  ) : (
    <Mark icon={isTeam ? Users : Bot} />
  );
  return (
    <div className={classes.diagram}>
      <Node>
        <Identity
          name={principal.name}
          detail={principal.email ?? (isTeam ? 'Team' : 'Service account')}
          mark={mark}
          to={directory && `/${isTeam ? 'teams' : 'people'}/${principal.id}`}
        />
      </Node>
      <Fan decides={decides} />
      <ul className={classes.ways}>
        {sources.map(({ teamId, teamName, ...source }, place) => (
          <li key={place} data-decides={decides[place] || undefined}>
            {teamName && !isTeam && (
              <Node>
                <Identity
                  name={teamName}
                  detail="Team"
                  mark={<Mark icon={Users} />}
                  to={directory && `/teams/${teamId}`}
                />
              </Node>
            )}
            <span className={classes.line} />
            <Node>
              <Way {...source} />
            </Node>
          </li>
        ))}
      </ul>
      <Fan decides={decides} joining />
      <Node>
        <Identity
          name={workspace.name}
          detail="Workspace"
          mark={<Mark icon={Layers} />}
          to={manages && `/workspaces/${workspace.id}/grants`}
        />
      </Node>
    </div>
  );
}

const WAYS = { GLOBAL_ROLE: 'By global role', DIRECT_GRANT: 'Direct', TEAM_GRANT: 'To the team' };

function Way(source: Omit<Cell['sources'][number], 'teamId' | 'teamName'>) {
  const { kind, role, expiresAt, conditional } = source;
  const global = kind === 'GLOBAL_ROLE';
  const way = expiresAt ? `Until ${formatTime(expiresAt)}` : WAYS[kind];
  return (
    <Identity
      name={`${roleName(source)} ${global ? 'everywhere' : `grant${placeOf(source)}`}`}
      detail={conditional ? `${way} · conditional` : way}
      mark={<Mark icon={global ? Shield : KeyRound} tone={ROLE_TONES[role]} />}
    />
  );
}

/** Curves between one node and each way. The ways are equally high, so each is one unit here. */
function Fan({ decides, joining }: { decides: boolean[]; joining?: boolean }) {
  const curves = decides.map((decides, place, { length }) => {
    const [from, to] = joining ? [place + 0.5, length / 2] : [length / 2, place + 0.5];
    const curve = `M0 ${from}C.6 ${from} .4 ${to} 1 ${to}`;
    return <path key={place} d={curve} data-decides={decides || undefined} />;
  });
  return (
    <div className={classes.fan}>
      <svg viewBox={`0 0 1 ${decides.length}`} preserveAspectRatio="none" aria-hidden>
        {curves.reverse()}
      </svg>
    </div>
  );
}
