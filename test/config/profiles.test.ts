import { loadProfiles } from '../../src/config/load-mappings';
import { load, LOCAL, mistakesIn } from './mapping-folder';

const v2 = loadProfiles().find(({ name }) => name === 'v2')!;
const own = (text: string) => ({ 'local.yaml': `${LOCAL}profile: Own`, 'profiles/own.yaml': `extends: v2\n${text}` });

it('has the three built-in profiles, and puts the chosen one first', () => {
  expect(loadProfiles().map(({ name }) => name)).toEqual(['v1', 'v2', 'v2-early']);
  expect(load(own('')).profiles.map(({ name }) => name)).toEqual(['own', 'v1', 'v2', 'v2-early']);
});

it('merges maps and replaces lists', () => {
  const { profile } = load(own('messages:\n  TypingResult:\n    retrieve: [results]'));
  expect(profile.messages).toEqual({
    ...v2.messages,
    typingResult: { ...v2.messages.typingResult, retrieve: ['results'] },
  });
});

it('takes out a code, a wrapper or a path that is left empty, and inherits any other empty value', () => {
  const text = 'markerWidth:\ncodes:\n  sex:\n  resolution:\n    M:\nmessages:\n  text: {send: , wrapper: "", key: }';
  const { profile } = load(own(text));
  expect(profile.codes).toEqual({ ...v2.codes, resolution: { L: 'low', H: 'high' } });
  expect(profile.messages.text).toEqual({ ...v2.messages.text, send: undefined, wrapper: '' });
  expect(profile.markerWidth).toBe(v2.markerWidth);
});

it('matches inherited tables and codes in any letter case', () => {
  const { profile } = load(own('Codes:\n  Resolution: {m: intermediate}'));
  expect(profile.codes.resolution).toEqual({ L: 'low', M: 'intermediate', H: 'high' });
});

it.each(['', 'extends: v2\n'])("lays a file with a built-in's name over it, for its heirs too (%j)", (head) => {
  const { profiles } = load({ 'profiles/v2.yml': `${head}paths: {recover: again}` });
  expect(profiles.map(({ paths }) => paths.recover)).toEqual(['again', 'again', 'again']);
  expect(profiles[0]!.codes).toEqual(v2.codes);
});

it('points at the file that set a wrong value, once', () => {
  expect(mistakesIn({ ...own(''), 'profiles/v2.yaml': '# ours\nmarkerWidth: wide' })).toEqual([
    'profiles/v2.yaml:2: markerWidth: "wide" does not fit here. Write a whole number, such as 10.',
  ]);
});

it.each([
  ['codes:\n  resolutoin: {L: low}', /^profiles\/own.yaml:3: codes.resolutoin: .* Did you mean resolution\?/],
  ['codes:\n  resolution:\n    L: high', /^profiles\/own.yaml:4: codes.resolution.L: H maps to high too/],
  ['messages:\n  typingReqest: {}', /^profiles\/own.yaml:3: messages.typingReqest: .* Did you mean typingRequest\?/],
  ['paths: none', /^profiles\/own.yaml:2: paths: "none" does not fit here. Write `key: value` lines/],
])('refuses %j', (text, mistake) => {
  expect(mistakesIn(own(text))).toEqual([expect.stringMatching(mistake)]);
});

it('refuses an unknown parent and a circle', () => {
  const files = {
    'profiles/a.yaml': 'extends: v2-erly',
    'profiles/b.yaml': 'extends: c',
    'profiles/c.yaml': 'extends: b',
  };
  expect(mistakesIn(files)).toEqual([
    'profiles/a.yaml:1: extends: There is no profile v2-erly. Did you mean v2-early?',
    expect.stringMatching(/^profiles\/c.yaml:1: extends: c extends b extends c: that is a circle/),
    expect.stringMatching(/^profiles\/b.yaml:1: extends: b extends c extends b: that is a circle/),
  ]);
});

it('tells a profile that extends none what it lacks', () => {
  expect(mistakesIn({ 'profiles/own.yaml': 'codes: {sex: {M: M}}' })).toContainEqual(
    expect.stringMatching(/codes: Tables are missing: resolution, .*`extends`/),
  );
});
