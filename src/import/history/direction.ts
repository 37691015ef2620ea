import { Failure } from '../../common/failure';
import type { Mappings, Partner } from '../../config/mapping';
import { partnerByCode } from '../../config/partners';
import type { Fields } from '../../emdis';
import type { Side } from '../../translation/facts/records';
import { ionsOf } from '../../translation/fields/ids';
import type { Origin } from './folders';

export const NO_MAPPING = 'PARTNER_LEFT_OUT';

const unclear = (cause: string): Failure => new Failure('DIRECTION_UNKNOWN', cause);

/** The hub code of a registry, by its code or its ION. An ION that no mapping file has stands for itself. */
function registryOf(code: string | undefined, ion: string | undefined, mappings: Mappings): string | undefined {
  const byCode = code?.toUpperCase();
  const byIon = [mappings.local, ...mappings.partners].find((one) => ionsOf(one).includes(Number(ion)))?.hubCode;
  if (byCode && byIon && byCode !== byIon) throw unclear('A hub code and the ION beside it name different registries.');
  return byCode ?? byIon ?? ion;
}

/** Who sent a statement, and which partner it was exchanged with: by its own fields, else by its file's origin. */
export function directionOf(fields: Fields, origin: Origin, mappings: Mappings): { from: Side; partner: Partner } {
  const hub = mappings.local.hubCode;
  const sender = registryOf(fields.HUB_SND, fields.REG_SND, mappings);
  const receiver = registryOf(fields.HUB_RCV, fields.REG_RCV, mappings);
  if (sender && receiver && (sender === hub) === (receiver === hub))
    throw unclear(`Exactly one of HUB_SND and HUB_RCV must be ${hub}, the registry in local.yaml.`);
  const isSent = sender ? sender === hub : receiver ? receiver !== hub : origin.from && origin.from === 'hub';
  if (isSent === undefined) throw unclear('It has neither HUB_SND nor HUB_RCV, and lies in no folder that tells.');
  const from = isSent ? 'hub' : 'partner';
  const code = (isSent ? receiver : sender) ?? (origin.from === from ? origin.partner : undefined);
  if (!code) throw unclear(`It has no ${isSent ? 'HUB_RCV' : 'HUB_SND'}, and its folder names no partner.`);
  const partner = partnerByCode(mappings, code);
  if (partner) return { from, partner };
  throw new Failure(NO_MAPPING, `${/^\w{1,4}$/.test(code) ? code : 'Its partner'} has no mapping file.`);
}
