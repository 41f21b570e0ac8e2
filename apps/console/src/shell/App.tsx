import type { ReactNode } from 'react';
import { Redirect, Route, Switch } from 'wouter';
import { Admin } from '../admin/Admin.js';
import { ApiError } from '../api/client.js';
import { usePrincipal } from '../api/queries.js';
import { keyRefusal, setApiKey, useApiKey } from '../api/session.js';
import type { Principal } from '../api/types.js';
import { Catalog } from '../catalog/Catalog.js';
import { Imports } from '../imports/Imports.js';
import { Icon } from '../ui/Icon.js';
import { forgetKept } from '../ui/kept.js';
import { Busy } from '../ui/states.js';
import { Tabs } from '../ui/Tabs.js';
import { Workbench } from '../workbench/Workbench.js';
import { Brand } from './Brand.js';
import { SignIn } from './SignIn.js';
import { switchTheme } from './theme.js';

function signOut(): void {
  forgetKept();
  setApiKey(null);
}

function Pages({ principal: { tenant, key } }: { principal: Principal }): ReactNode {
  const isAdmin = key.scopes.includes('admin');
  const pages = {
    '/workbench': 'Workbench',
    '/catalog': 'Catalog',
    '/imports': 'Imports',
    ...(isAdmin && { '/admin': 'Admin' }),
  };
  return (
    <>
      <header className="masthead">
        <Brand />
        <Tabs label="Main" pages={pages} />
        <div className="row">
          <a className="small wide-only" href="/docs">
            API
          </a>
          <span className="badge wide-only">{tenant.name}</span>
          <button className="compact" aria-label="Switch between light and dark" onClick={switchTheme}>
            <Icon name="theme" />
          </button>
          <button className="compact" onClick={signOut}>
            Sign out
          </button>
        </div>
      </header>
      <main className="stack">
        <Switch>
          <Route path="/workbench">
            <Workbench />
          </Route>
          <Route<{ id: string }> path="/catalog/import/:id">
            {({ id }) => <Redirect to={`/catalog?importId=${id}`} replace />}
          </Route>
          <Route path="/catalog/:section?">{({ section }) => <Catalog section={section} />}</Route>
          <Route path="/imports/:id?">{({ id }) => <Imports id={id} />}</Route>
          {isAdmin && <Route path="/admin/:section?">{({ section }) => <Admin section={section} />}</Route>}
          <Redirect to="/workbench" replace />
        </Switch>
      </main>
    </>
  );
}

function SignedIn(): ReactNode {
  const principal = usePrincipal();
  const { error } = principal;
  if (principal.data) return <Pages principal={principal.data} />;
  if (error)
    return (
      <SignIn error={error} retry={error instanceof ApiError && error.status < 429 ? undefined : principal.refetch} />
    );
  return (
    <main className="placeholder">
      <Busy>Loading…</Busy>
    </main>
  );
}

export function App(): ReactNode {
  const key = useApiKey();
  return key ? <SignedIn key={key} /> : <SignIn error={keyRefusal()} />;
}
