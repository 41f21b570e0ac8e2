const STORED_THEME = 'carillon-theme';

/** Until a theme is chosen, the system's applies. */
export function applyChosenTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem(STORED_THEME) ?? '';
}

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  localStorage.setItem(STORED_THEME, (localStorage.getItem(STORED_THEME) ?? system) === 'dark' ? 'light' : 'dark');
  applyChosenTheme();
}
