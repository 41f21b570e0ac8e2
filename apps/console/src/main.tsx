import './styles/base.css';
import './styles/controls.css';
import './styles/surfaces.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { queryClient } from './api/queries.js';
import { adoptLinkedKey, onApiKeyChange } from './api/session.js';
import { App } from './shell/App.js';
import { keepDoubleClicksInPlace } from './shell/double-clicks.js';
import { useFragmentPath, useFragmentQuery } from './shell/location.js';
import { applyChosenTheme } from './shell/theme.js';

applyChosenTheme();
adoptLinkedKey();
keepDoubleClicksInPlace();
window.addEventListener('hashchange', adoptLinkedKey);
// Another key may be another tenant's.
onApiKeyChange(() => queryClient.clear());

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <Router hook={useFragmentPath} searchHook={useFragmentQuery}>
      <App />
    </Router>
  </QueryClientProvider>,
);
