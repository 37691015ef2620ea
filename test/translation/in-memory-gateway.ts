import { join } from 'node:path';
import { loadMappings } from '../../src/config/load-mappings';
import type { Local, Mappings, Partner } from '../../src/config/mapping';
import type { ConnectType } from '../../src/config/profile';
import { readFml } from '../../src/emdis';
import { parseJson, stringifyJson } from '../../src/match-connect/json';
import { Rehearsal } from '../../src/translation/rehearsal/rehearsal';
import { render } from '../../src/translation/core/outcome';

const EXAMPLE = loadMappings(join(__dirname, '../../mappings'));
export const TODAY = new Date('2027-01-12T09:30:00Z');

export interface Choices {
  profile?: string;
  local?: Partial<Local>;
  partner?: Partial<Partner>;
}

/** Hub XA (9991) with the partners XB (9992) and XC (9993). */
export function mappingsWith({ profile = 'v2', local, partner }: Choices = {}): Mappings {
  const chosen = EXAMPLE.profiles.find(({ name }) => name === profile)!;
  const [xb] = EXAMPLE.partners;
  return {
    local: { ...EXAMPLE.local, ...local },
    partners: [
      { ...xb!, ...partner },
      { ...xb!, hubCode: 'XC', ion: 9993 },
    ],
    profile: chosen,
    profiles: [chosen, ...EXAMPLE.profiles.filter((other) => other !== chosen)],
  };
}

export interface Seen {
  /** State and code of each message given, as `done` or `refused FIELD_VALUE`. */
  states: string[];
  accounts: any[];
  /** What went to WMDA, read back from its bytes, without the Patient API's calls and `acknowledge`. */
  posts: { path: string; body: any; id?: string }[];
  patients: any[];
  acknowledged: string[];
  /** What went to the hub, read back from its bytes, without the addressing. */
  hub: Record<string, string>[];
  /** The files for the old ECS, if there are any. */
  emdis?: string[];
}

/** The translation in memory: give it a message, and see all that comes of it. */
export class InMemoryGateway {
  readonly mappings: Mappings;
  readonly rehearsal: Rehearsal;
  private seen = 0;
  private inbound = 0;

  constructor(choices: Choices = {}) {
    this.mappings = mappingsWith(choices);
    this.rehearsal = new Rehearsal(this.mappings, TODAY);
  }

  /** Statements need no addressing: they count as found in the partner's folder. */
  hub(fml: string, folder = this.mappings.partners[0]!.hubCode): Seen {
    return this.look(this.rehearsal.fromHub(Buffer.from(fml), folder));
  }

  /** Its own id is `in-1`, `in-2` and so on, unless `meta` has one. */
  partner(type: ConnectType | undefined, originalMessage: any, meta: any = {}): Seen {
    const metaInformation = {
      referenceMessageId: `in-${++this.inbound}`,
      deliveredAtUtc: TODAY.toISOString(),
      sendingRegistry: this.mappings.partners[0]!.ion,
      ...meta,
    };
    return this.look([
      this.rehearsal.fromPartner(Buffer.from(stringifyJson({ originalMessage, metaInformation })), type),
    ]);
  }

  /** Statements that the old ECS has received from the first partner. */
  emdis(fml: string): Seen {
    return this.look(this.rehearsal.fromEmdis(Buffer.from(fml), this.mappings.partners[0]!.hubCode));
  }

  /** Lets the time run out. The states are those of the entries that were waiting. */
  expire(): Seen {
    const waiting = this.rehearsal.entries.filter(({ outcome }) => outcome?.state === 'waiting');
    this.rehearsal.expire();
    return this.look(waiting);
  }

  look(entries: Rehearsal['entries'] = []): Seen {
    const seen: Seen = {
      states: entries.map(({ outcome }) => [outcome?.state, outcome?.code].filter(Boolean).join(' ')),
      accounts: entries.map(({ outcome }) => outcome?.account),
      posts: [],
      patients: [],
      acknowledged: [],
      hub: [],
    };
    for (const { delivery, result } of this.rehearsal.deliveries.slice(this.seen)) {
      const bytes = render(delivery, { state: 'done', deliveries: [], withdrawn: [], wakes: [] }, this.mappings);
      if (delivery.queue === 'legacy') {
        (seen.emdis ??= []).push(bytes.toString());
        continue;
      }
      if (delivery.queue === 'hub') {
        for (const { statement } of readFml(bytes)) {
          const { HUB_SND, HUB_RCV, REG_SND, REG_RCV, ...fields } = statement!.fields;
          seen.hub.push({ type: statement!.type, ...fields });
        }
        continue;
      }
      const body: any = parseJson(bytes.toString());
      const id = result?.status === 'delivered' ? result.referenceMessageId : undefined;
      const response = body.organisationResponse;
      if (delivery.call.name === 'savePatient') seen.patients.push(body);
      else if (response?.responseType === 'acknowledge') seen.acknowledged.push(response.referenceMessageId);
      else seen.posts.push({ path: delivery.call.path, body, id });
    }
    this.seen = this.rehearsal.deliveries.length;
    return seen;
  }
}
