import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { Logger } from 'pino';
import type { ErrorCode } from '../../common/codes';
import { DAY_MS } from '../../common/durations';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { uploadIsOn } from '../../config/settings/upload';
import { endOf, loadEcsNodes } from '../../ecs-mail/mail';
import { InjectLog, InjectMappings, InjectSettings } from '../../runtime/inject';
import { endOfUploadKey } from '../../upload/materials';

export interface Expiry {
  /** The key or secret, as the beginning of a sentence. */
  name: string;
  at: Date;
}

const ANNOUNCED_MS = 30 * DAY_MS;

export const isNear = ({ at }: Expiry): boolean => at.getTime() - Date.now() <= ANNOUNCED_MS;

export async function expiriesOf(settings: Settings, mappings: Mappings): Promise<Expiry[]> {
  const ends: Record<string, Date | undefined> = {
    WMDA_CLIENT_SECRET: settings.WMDA_CLIENT_SECRET_EXPIRES,
    ECS_OAUTH_CLIENT_SECRET: settings.ECS_OAUTH_CLIENT_SECRET_EXPIRES,
    "WMDA's key for the DIFF upload": uploadIsOn(settings) ? await endOfUploadKey(settings) : undefined,
  };
  for (const { partner, keys } of await loadEcsNodes(settings, mappings)) {
    ends[`The ECS key of partner ${partner}`] = await endOf(keys.own, keys.policy);
    ends[`The hub's ECS key for partner ${partner}`] = await endOf(keys.hub, keys.policy);
  }
  return Object.entries(ends).flatMap(([name, at]) => (at ? { name, at } : []));
}

export function describeExpiry({ name, at }: Expiry, now: number): string {
  if (at.getTime() <= now) return `${name} has expired or cannot be used.`;
  return `${name} expires on ${at.toISOString().slice(0, 10)}.`;
}

/** The keys and secrets that have expired, or will within 30 days. They are read once, at the start. */
@Injectable()
export class Expiries implements OnApplicationBootstrap {
  private all: Expiry[] = [];

  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
  ) {}

  get near(): Expiry[] {
    return this.all.filter(isNear);
  }

  async onApplicationBootstrap(): Promise<void> {
    this.all = await expiriesOf(this.settings, this.mappings);
    this.announce();
  }

  @Interval(DAY_MS)
  announce(): void {
    for (const expiry of this.near)
      this.log.warn(
        { code: 'EXPIRY_NEAR' satisfies ErrorCode, cause: describeExpiry(expiry, Date.now()) },
        'renewal due',
      );
  }
}
