import { AREAS } from '../../src/monitoring/runbook';
import { type Alert, alerts } from '../monitoring/alerts';

const INTRODUCTION = `## From an alert to the mended message

1. \`/health/status\` says what is wrong, with a code. [Monitoring](monitoring.md) explains it.
2. Find the messages in the [console](console.md), or with \`emdis-bridge messages list --state held\`.
   \`emdis-bridge messages show ID\` gives one with its cause.
3. Look up the code below, and mend the cause. Settings and mappings are read at the start, so restart after a change.
4. Retry the message, or discard it with a reason. [The API](api.md) has these commands and their options.
   [Mail that was set aside](ecs-mail.md#what-each-fault-does) can only be discarded: the hub sends a good copy.

A \`refused\` message needs no retry: its sender has been told, and sends a corrected one. A discard tells
the sender too, by MSG_DEN or \`deny\`, unless the sender is unknown or the message is one that is never answered. The reason
is not sent. \`emdis-bridge messages retry --code CODE\` retries all that are held with one code.

What a retry does depends on the entry's queue. In \`translate\` the message is read again under today's mappings. In
\`wmda\` and \`hub\` the same content is sent again, to the path in today's profile, so the receiver has them twice if the first attempt arrived. Ask the
receiver before you retry an entry that is in doubt.`;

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
