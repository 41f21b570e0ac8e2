const PARENT_CHECK_MS = 500;

/**
 * Aborts when the process is asked to stop. Later signals change nothing: one Ctrl-C arrives twice under npm,
 * from the terminal and from npm itself.
 */
export function stopRequest(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  process.on('SIGINT', stop).on('SIGTERM', stop);

  // npm passes a signal only to the shell that runs its script, and some shells die without passing it on.
  if (['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) {
    const parent = process.ppid;
    setInterval(() => process.ppid !== parent && stop(), PARENT_CHECK_MS).unref();
  }
  return controller.signal;
}

export function whenAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener('abort', () => resolve(), { once: true });
  });
}
