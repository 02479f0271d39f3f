import { Fragment, type ReactNode, useEffect, useRef } from 'react';
import { Navigate, NavLink, Route, Routes, useLocation } from 'react-router';
import { Forbidden, NotFound } from './states';
import classes from './ui.module.css';

interface TabLink {
  /** Empty for the tab at the base itself. */
  path: string;
  label: string;
}

export interface Tab extends TabLink {
  element: ReactNode;
  /** Hides the tab, and is what a link to it shows. */
  denied?: string;
}

export function TabLinks({ base, tabs }: { base: string; tabs: readonly TabLink[] }) {
  const bar = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  // On a phone the current tab may lie beyond the edge.
  useEffect(() => {
    const tab = bar.current?.querySelector<HTMLElement>('[aria-current]');
    if (tab) bar.current?.scrollTo({ left: tab.offsetLeft - 2 * tab.offsetWidth });
  }, [pathname]);
  return (
    <nav className={classes.tabs} aria-label="Sections" ref={bar}>
      {tabs.map(({ path, label }) => (
        <NavLink key={path} to={path ? `${base}/${path}` : base} end={!path}>
          {label}
        </NavLink>
      ))}
    </nav>
  );
}

/** Tabs that are routes, so that each has an address. */
export function Tabs({ base, tabs }: { base: string; tabs: Tab[] }) {
  const allowed = tabs.filter((tab) => !tab.denied);
  const first = allowed[0]?.path;
  return (
    <>
      <TabLinks base={base} tabs={allowed} />
      <Routes>
        {tabs.map(({ path, element, denied }) => (
          <Route
            key={path}
            path={path ? `${path}/*` : '/'}
            element={
              denied ? <Forbidden reason={denied} /> : <Fragment key={path}>{element}</Fragment>
            }
          />
        ))}
        {allowed.length === 0 && (
          <Route index element={<Forbidden reason="Your roles here open none of these pages." />} />
        )}
        {first && <Route index element={<Navigate to={`${base}/${first}`} replace />} />}
        <Route path="*" element={<NotFound />} />
      </Routes>
    </>
  );
}
