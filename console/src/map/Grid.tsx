import { useElementSize, useMergedRef } from '@mantine/hooks';
import { Clock, Split } from 'lucide-react';
import {
  type CSSProperties,
  type KeyboardEvent,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from 'react';
import { rolesOf } from '../access/sources';
import { roleName } from '../format';
import { Failure } from '../ui/states';
import { ROLE_TONES } from '../ui/Tag';
import { type Axis, type Cell, type Entry, useCells } from './data';
import classes from './map.module.css';
import { move, type Place, placesInView, type Ruler, scrollToShow, useReach } from './viewport';

interface Props {
  asOf: string | null;
  rowTitle: string;
  rows: Axis;
  columns: Axis;
  /** The IDs of the cell that is being explained. */
  selected: (string | undefined)[];
  /** A header has only one of the two. */
  onChoose: (principal?: Entry, workspace?: Entry) => void;
}

/** Draws only what is in view, so its size does not matter. */
export function Grid({ asOf, rowTitle, rows, columns, selected, onChoose }: Props) {
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const element = useRef<HTMLDivElement>(null);
  const gridRef = useMergedRef(ref, element);
  const [scrolled, setScrolled] = useState({ top: 0, left: 0 });
  const [focus, setFocus] = useState<Place>({ row: 0, column: 0 });

  const header = width < 600 ? 128 : 216;
  const step = Math.max(96, Math.min(180, Math.floor((width - header) / columns.total)));
  const across: Ruler = { count: columns.total, header, step, visible: width };
  const down: Ruler = { count: rows.total, header: 52, step: 40, visible: height };
  const rowPlaces = placesInView(down, scrolled.top);
  const columnPlaces = placesInView(across, scrolled.left);
  useReach(rows, rowPlaces);
  useReach(columns, columnPlaces);
  const { cellAt, failed } = useCells(asOf, [rows.nodes, rowPlaces], [columns.nodes, columnPlaces]);

  // The explanation takes its room from the grid, and must not push its own cell out of view.
  const keepSelectedInView = useEffectEvent(() => {
    const grid = element.current;
    if (grid && selected[0]) grid.scrollTop = scrollToShow(down, grid.scrollTop, focus.row);
  });
  useEffect(() => keepSelectedInView(), [height]);

  function choose({ row, column }: Place) {
    const [principal, workspace] = [rows.nodes[row], columns.nodes[column]];
    if ((row < 0 || principal) && (column < 0 || workspace)) onChoose(principal, workspace);
  }

  function press(event: KeyboardEvent<HTMLDivElement>) {
    const grid = event.currentTarget;
    const next = move(focus, event.key, event.ctrlKey || event.metaKey, down, across);
    if (next) {
      setFocus(next);
      grid.scrollTop = scrollToShow(down, grid.scrollTop, next.row);
      grid.scrollLeft = scrollToShow(across, grid.scrollLeft, next.column);
    } else if (event.key === 'Enter' || event.key === ' ') {
      choose(focus);
    } else {
      return;
    }
    event.preventDefault();
  }

  const at = (row: number, column: number) => ({
    id: `cell${row}_${column}`,
    'aria-colindex': column + 2,
    'data-focus': (row === focus.row && column === focus.column) || undefined,
    style: column < 0 ? undefined : { left: header + column * step },
    onClick() {
      setFocus({ row, column });
      choose({ row, column });
    },
  });
  const focusIsDrawn =
    [-1, ...rowPlaces].includes(focus.row) && [-1, ...columnPlaces].includes(focus.column);
  const sizes = {
    '--header-width': `${header}px`,
    '--header-height': `${down.header}px`,
    '--cell-width': `${step}px`,
    '--cell-height': `${down.step}px`,
    width: header + columns.total * step,
    height: down.header + rows.total * down.step,
  } as CSSProperties;

  return (
    <>
      <div
        ref={gridRef}
        className={classes.grid}
        role="grid"
        aria-label="Access map"
        aria-rowcount={rows.total + 1}
        aria-colcount={columns.total + 1}
        aria-activedescendant={focusIsDrawn ? `cell${focus.row}_${focus.column}` : undefined}
        tabIndex={0}
        onKeyDown={press}
        onScroll={({ currentTarget: grid }) =>
          setScrolled({ top: grid.scrollTop, left: grid.scrollLeft })
        }
      >
        <div className={classes.sheet} style={sizes} role="rowgroup">
          <div className={classes.head} role="row" aria-rowindex={1}>
            <div className={classes.corner} role="columnheader" {...at(-1, -1)}>
              {rowTitle}
            </div>
            {columnPlaces.map((column) => (
              <div key={column} className={classes.column} role="columnheader" {...at(-1, column)}>
                <bdi title={columns.nodes[column]?.name}>{columns.nodes[column]?.name ?? '…'}</bdi>
              </div>
            ))}
          </div>
          {rowPlaces.map((row) => {
            const principal = rows.nodes[row];
            const top = down.header + row * down.step;
            return (
              <div
                key={row}
                className={classes.row}
                role="row"
                aria-rowindex={row + 2}
                style={{ top }}
              >
                <div
                  className={classes.principal}
                  role="rowheader"
                  title={principal?.name}
                  {...at(row, -1)}
                >
                  <span>{principal?.name ?? '…'}</span> <small>{principal?.email}</small>
                </div>
                {columnPlaces.map((column) => {
                  const workspace = columns.nodes[column];
                  const cell = principal && workspace && cellAt(principal.id, workspace.id);
                  const chosen = [principal, workspace].every(
                    (one, n) => one && one.id === selected[n],
                  );
                  return (
                    <div
                      key={column}
                      className={classes.cell}
                      role="gridcell"
                      aria-selected={chosen}
                      {...at(row, column)}
                    >
                      <Role cell={cell} />
                    </div>
                  );
                })}
              </div>
            );
          })}
        </div>
      </div>
      {failed?.error && <Failure error={failed.error} retry={failed.refetch} />}
    </>
  );
}

function Role({ cell }: { cell: Cell | null | undefined }) {
  if (cell === undefined)
    return <span className={classes.unknown} role="img" aria-label="Loading" />;
  if (cell === null) return <span className={classes.none} role="img" aria-label="No access" />;
  const ends = cell.sources.every((source) => source.role !== cell.role || source.expiresAt);
  const [first, ...others] = rolesOf(cell).map(roleName);
  const partly = cell.sources.every((source) => source.level === 'RESOURCE');
  const more = [...others.map((name) => `+ ${name}`), ...(partly ? ['on resources'] : [])].join(
    ' ',
  );
  return (
    <span className={classes.role} data-tone={ROLE_TONES[cell.role]} title={`${first} ${more}`}>
      <span className={classes.names}>
        <span>{first}</span>
        {more && <small> {more}</small>}
      </span>
      {cell.sources.some((source) => source.conditional) && (
        <Split role="img" aria-label="conditional" />
      )}
      {ends && <Clock role="img" aria-label="expires" />}
    </span>
  );
}
