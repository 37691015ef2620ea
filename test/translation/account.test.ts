import type { ConnectType } from '../../src/config/profile';
import { MESSAGE_TYPES } from '../../src/emdis';
import {
  amended,
  conversation,
  type Fields,
  filled,
  ID_FIELDS,
  kindsOf,
  leaves,
  saysField,
  squeezed,
  textOf,
} from './filled';
import { filledPost, SOURCES } from './filled-json';

const FATES = ['carried', 'text', 'remembered', 'dropped'];
const fatesOf = (account: any, name: string): string =>
  FATES.filter((fate) => account[fate]?.some((one: string) => one.toLowerCase() === name.toLowerCase())).join(' ');

describe('every field of a statement has one fate, and the fate is true', () => {
  const DROPS = /^((HUB|REG)_(SND|RCV)|REQ_DATE|SENT_DATE|P_MATCH_..|P_MAX_DON_..)$/;
  const REFUSED = ['ALM_REQ', 'ADMIN'];
  /** These are kept for a later message, or only recorded. */
  const KEPT = /^(NEW_ADD|PAT_UPD|PAT_STAT|DONOR_CB|CBU_....|ALM_RES|MATCH_SUM|PHEN_LIST|MSG_ACK)$/;
  const cases = MESSAGE_TYPES.flatMap((type) => kindsOf(type).map((kind) => [type, kind] as const));

  test('there are 32 types', () => expect(MESSAGE_TYPES).toHaveLength(32));

  test.each(cases)('%s, %s', (type, kind) => {
    const { link, side, statements } = conversation(type, kind);
    const own = amended(statements[0]!, { X_UNKNOWN: 'ZQ unknown' });
    const { near, arrived } = link.send(side, own, ...statements.slice(1));
    if (REFUSED.includes(type)) {
      expect(near.states).toEqual(['refused NO_COUNTERPART']);
      return expect(near.hub[0]).toMatchObject({ type: 'MSG_DEN', MSG_CODE: type });
    }
    expect(near.states).toEqual(statements.map(() => 'done'));
    // An address travels with the next request.
    const later = type === 'NEW_ADD' ? conversation('TYP_REQ', kind).statements : [];
    if (later.length > 0)
      arrived.push(...link.send(side, ...conversation('PAT_UPD', kind).statements, ...later).arrived);

    const sent = squeezed(leaves([near.posts, near.patients].flat()).map(([, value]) => value));
    const text = textOf(arrived);
    const patients = link.gateways.XA.rehearsal.deliveries.map(({ delivery }) => delivery);
    const isCarried = (name: string, value: string): boolean => {
      // These are what the message does. A donor block is of version 3 by definition.
      if (type === 'MSG_ACK' || (type === 'DONOR_CB' && name === 'HLA_NOM_VER'))
        return /^(ACK_ID|HLA_NOM_VER)$/.test(name);
      if (name === 'P_NEW_STAT') return arrived.some(({ type }) => type === 'REQ_CAN');
      if (name === 'P_GRAF_ID') return patients.some(({ body }: any) => body?.transplantCentreId === value);
      if (name === 'MSG_CODE') return text.includes(value);
      if (name === 'ACK_ID') return near.hub.some(({ type, ACK_ID }) => type === 'MSG_ACK' && ACK_ID === value);
      if (arrived.some((fields) => fields[name] === value) || saysField(text, name, value)) return true;
      // An id may arrive under another name, or be the key of what is kept.
      if (ID_FIELDS.includes(name)) return KEPT.test(type) || JSON.stringify(arrived).includes(value);
      if (name === 'REASON_CHNG') return arrived.some(({ REASON_CNCL }) => REASON_CNCL === value);
      if (name === 'EXPI_DATE')
        return (
          arrived.some(({ D_STAT_END_DATE }) => D_STAT_END_DATE === value) ||
          text.includes(value.replace(/(....)(..)/, '$1-$2-'))
        );
      return value.startsWith('ZQ') && sent.includes(squeezed(value));
    };
    const truths: Record<string, (name: string, value: string) => boolean> = {
      carried: isCarried,
      text: (name, value) => text.includes(squeezed(`${name}:${value}`)),
      remembered: () => KEPT.test(type),
      dropped: (name) => DROPS.test(name),
    };
    const untrue = Object.entries(own.fields)
      .map(([name, value]) => ({ name, value, fate: fatesOf(near.accounts[0], name) }))
      .filter(({ name, value, fate }) => !truths[fate]?.(name, value));
    expect(untrue.map(({ name, fate }) => `${name} ${fate}`).join(', ')).toBe('');
  });
});

describe('every path of a Match-Connect message has one fate, and the fate is true', () => {
  /** What the hub knows in place of each id. */
  const IDS = [
    [/^(referenceMessageId|requestId)$/, /\bR1\b/],
    [/^responseType$/, /^WARNING$/],
    [/^(patient\.(wmdaId|patientId)|donor\.reservedPatientWmdaId)$/, /^XA1$/],
    [/^donor\.(donorType|donorId|grid|cordId)$/, /^(XB0000000004711|XBC4711)$/],
    [/organisationId$/, /^XAFIN1$/],
  ] as const;
  const SPELLED: Fields = { true: 'Y', false: 'N' };
  const types = Object.keys(SOURCES) as ConnectType[];
  const cases = types.flatMap((type) => kindsOf(SOURCES[type]).map((kind) => [type, kind] as const));

  /** Plants a value of its own in every block. */
  function withUnknown(json: any, above = 'top'): any {
    if (!json || typeof json !== 'object' || Array.isArray(json)) return json;
    const entries = Object.entries(json).map(([key, value]) => [key, withUnknown(value, key)]);
    return Object.fromEntries([...entries, [`x${above}`, `ZQ ${above}`]]);
  }

  test.each(cases)('%s, %s', (type, kind) => {
    const { link, side, post } = filledPost(type, kind);
    const { profile } = link.far(side).mappings;
    const body = withUnknown(post.body);
    const { states, accounts, hub } = link.pass(side, { ...post, body });
    expect(states).toEqual(['done']);

    const written = hub.flatMap((fields) => Object.values(fields));
    const text = textOf(hub);
    const codesFor = (word: string): string[] =>
      Object.values(profile.codes).flatMap((table) => Object.keys(table).filter((code) => table[code] === word));
    const isCarried = (path: string, value: any): boolean => {
      const word = String(value);
      const [, hubsId] = IDS.find(([paths]) => paths.test(path)) ?? [];
      if (hubsId) return written.some((one) => hubsId.test(one));
      if (path === 'attachment') return ['ZQ.pdf', 'ZQkind', 'ZQsize'].every((part) => text.includes(part));
      if (path === 'marker' && Array.isArray(value))
        return written.includes(
          profile.markers
            .slice(0, 13)
            .map((name) => Number(value.includes(name)))
            .join(''),
        );
      if (path.startsWith('resolutionRequired.'))
        return hub.some(({ RESOLUT }) => RESOLUT === 'HML-HML-HML' || RESOLUT?.includes(codesFor(word)[0]!));
      if (/(abo|rhesus)$/.test(path))
        return hub.some(({ D_ABO, D_RHESUS, P_ABO }) => [D_ABO, D_RHESUS, P_ABO].join().includes(word));
      if (path === 'confirmed' && hub.some(({ D_STATUS }) => D_STATUS === 'RS')) return value;
      const day = word.slice(0, 10).replaceAll('-', '');
      const spellings = [word, day, SPELLED[word], word.padStart(7, '0'), word.padStart(13, '0'), ...codesFor(word)];
      return written.some((one) => spellings.includes(one)) || (word.length > 3 && text.includes(squeezed(word)));
    };
    const truths: Record<string, (path: string, value: any) => boolean> = {
      carried: isCarried,
      text: (path, value) =>
        text.includes(squeezed(path === 'reason' ? value : `${path.replace(/^institution\w+\./, '')}:${value}`)),
      remembered: (path) => type === 'ping' || path === 'retrievedAtUtc',
      dropped: (path) => path === 'receivingRegistry',
    };
    const wrapper = new RegExp(`^(request|response|message|${profile.messages[type].wrapper})\\.`);
    const untrue = leaves(body)
      .map(([path, value]) => ({ path: path.replace(wrapper, ''), value }))
      .map((leaf) => ({ ...leaf, fate: fatesOf(accounts[0], leaf.path) }))
      .filter(({ path, value, fate }) => !truths[fate]?.(path, value));
    expect(untrue.map(({ path, fate }) => `${path} ${fate}`).join(', ')).toBe('');
  });
});

test("a partner's echo of the hub's patient is dropped only where it is unchanged", () => {
  const { link, side, post } = filledPost('sampleInfo', 'adult');
  const patient = { ...post.body.patient, lastName: filled('PAT_UPD', 'adult').fields.P_LNAME, firstName: 'Other' };
  const { accounts, hub } = link.pass(side, { ...post, body: { ...post.body, patient, attachment: [] } });
  expect(accounts[0]).toMatchObject({
    text: ['patient.firstName'],
    dropped: ['receivingRegistry', 'patient.lastName'],
  });
  expect(hub[1]).toMatchObject({ type: 'TXT_MSG', TXT_LINE2: 'patient.firstName: Other' });
});
