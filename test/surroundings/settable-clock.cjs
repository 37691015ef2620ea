// Preloaded into a gateway. SIGUSR2 sets its time of day off by CLOCK_STEP_MS, and the monotonic clock goes on as it was.
const { performance } = require('node:perf_hooks');

const SystemDate = Date;
// It may also begin wrong.
let offset = Number(process.env.CLOCK_AHEAD_MS ?? 0);
Object.defineProperty(performance, 'timeOrigin', { value: performance.timeOrigin + offset });

globalThis.Date = new Proxy(SystemDate, {
  construct: (target, values) => new target(...(values.length > 0 ? values : [SystemDate.now() + offset])),
  get: (target, name) => (name === 'now' ? () => SystemDate.now() + offset : target[name]),
});
process.on('SIGUSR2', () => (offset += Number(process.env.CLOCK_STEP_MS)));
