const SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const;

/**
 * Resolves at the first signal to stop. Call it before anything starts, so that an early signal leaves no Postgres
 * behind. Repeats are ignored: under npm, one Ctrl-C arrives both from the terminal and from npm.
 */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of SIGNALS) process.on(signal, () => resolve());
  });
}
