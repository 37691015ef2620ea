import type { Json } from '../../common/json';
import type { Fields } from '../../emdis';
import type { BloodGroup } from '../../match-connect/blocks';
import { scalar } from './codecs';
import type { Maybe, Pairing } from './pairing';
import { InvalidValue } from './stops';

const RHESUS: Record<string, string> = { P: 'P', '+': 'P', N: 'N', '-': 'N' };

function read([group, rhesus]: Maybe<Json>[]): Maybe<string>[] {
  const [groupText, rhesusText] = [group, rhesus].map((value) =>
    scalar(value ?? '')
      .replaceAll(' ', '')
      .toUpperCase(),
  );
  const [whole, letters, suffix] = /^(?:(AB|A|B|O)([PN+-])?)?$/.exec(groupText ?? '') ?? [];
  if (whole === undefined) throw new InvalidValue('is not a blood group');
  if (!/^[PN+-]?$/.test(rhesusText ?? '')) throw new InvalidValue('has a rhesus that is neither P nor N');
  const [joined, apart] = [RHESUS[suffix ?? ''], RHESUS[rhesusText ?? '']];
  if (joined && apart && joined !== apart) throw new InvalidValue('contradicts the rhesus beside it');
  return [letters, joined ?? apart];
}

/** IDM_RES may give the group or the rhesus alone. The other half then comes from its DONOR_CB. */
export function completedBloodGroup({ D_ABO, D_RHESUS }: Fields, donor: Fields): Fields {
  const [, group, rhesus] = /^(AB|A|B|O)([PN+-])?$/.exec(donor.D_ABO ?? '') ?? [];
  if (!D_ABO) return group ? { D_ABO: group } : {};
  return !D_RHESUS && D_ABO === group && rhesus ? { D_RHESUS: RHESUS[rhesus] } : {};
}

export function bloodGroup(prefix: 'P_' | 'D_'): Pairing<keyof BloodGroup> {
  return {
    fields: prefix === 'D_' ? ['D_ABO', 'D_RHESUS'] : ['P_ABO'],
    paths: ['abo', 'rhesus'],
    rule: 'Read as AP, A+ or apart. Written as AP, and apart in IDM_RES',
    toJson: read,
    toFml: (values, { type }) => {
      const [group, rhesus] = read(values);
      if (type === 'IDM_RES') return [group, rhesus];
      if (!group || (!rhesus && prefix === 'P_')) throw new InvalidValue('is only half of a blood group');
      return [group + (rhesus ?? '')];
    },
  };
}
