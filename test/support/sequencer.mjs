import Sequencer from '@jest/test-sequencer';

/** Slowest first. With no timings from an earlier run jest goes by file size, and would end on one long test alone. */
const ORDER = [
  /faults.crash|simulation/,
  /-side\.|transports|switch-over/,
  /embedded|serve|demo/,
  /faults.(?!limits)|e2e|fuzz|scale/,
  /^(?!.*faults.limits)/,
  // It measures time, so it runs when the others have left the processor alone.
  /./,
];

export default class SlowestFirst extends (Sequencer.default ?? Sequencer) {
  async sort(tests) {
    const rank = ({ path, context }) => ORDER.findIndex((kind) => kind.test(path.slice(context.config.rootDir.length)));
    return (await super.sort(tests)).sort((a, b) => rank(a) - rank(b));
  }
}
