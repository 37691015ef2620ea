import { AREAS } from '../../src/monitoring/runbook';
import { type Alert, alerts } from '../monitoring/alerts';

const INTRODUCTION = `Every alert and error code has an entry here. [Operations](../operations.md#mending-a-message) shows how to find a
message, and how to retry or discard it. Settings and mapping files are read at the start, so restart after you change one.

A \`refused\` message needs no retry, because its sender has been told. Before you retry one that is in doubt, ask the
receiver whether it has it already.`;

function alertSection({ alert, for: lasting, labels, annotations }: Alert): string {
  const summary = annotations.summary
    .replace('{{ $value }}', 'N')
    .replace(/{{ \$labels\.(\w+) }}/g, (_, label) => `_${label}_`);
  const when = `Severity: ${labels.severity}, ${lasting ? `after ${lasting}` : 'at once'}.`;
  return `### ${alert}\n\n${summary} ${when}\n\n${annotations.description}`;
}

export function runbookParts(): string[] {
  return [
    INTRODUCTION,
    '## Alerts',
    ...alerts().map(alertSection),
    ...Object.entries(AREAS).flatMap(([area, entries]) => [
      `## ${area}`,
      ...Object.entries(entries).map(([code, [meaning, remedy]]) => `### ${code}\n\n${meaning}\n\n**Do:** ${remedy}`),
    ]),
  ];
}
