import { HubIntake } from '../../src/hub/hub-intake';
import { cleanUp } from '../support/cleanup';
import { request, Rig } from './rig';

let rig: Rig;
let intake: HubIntake;
const body = (...codes: (string | number)[]) => Buffer.from(codes.map((code) => request(code)).join('\n'));
const many = Array.from({ length: 1200 }, (_, index) => `R${index}`);

beforeEach(async () => {
  rig = await Rig.create();
  intake = rig.runtime().get(HubIntake);
});
afterEach(cleanUp);

test('stores and logs each statement of a large body in order', async () => {
  const { ids } = await intake.accept(body(...many));
  expect((await rig.entries()).map(({ id, refCode }) => [id, refCode])).toEqual(
    many.map((code, at) => [ids[at], code]),
  );
  expect(rig.logs).toHaveLength(many.length);
});

test('stores nothing of a body whose last statement fails, and leaves its key free', async () => {
  await rig.database.query("ALTER TABLE journal ADD CHECK (position('last' IN content) = 0)");
  await expect(intake.accept(body(...many, 'last'), 'key')).rejects.toThrow();
  expect(rig.logs).toEqual([]);
  await intake.accept(body('A'), 'key');
  expect(await rig.journal()).toEqual(['A']);
});

test('gives the first answer to a repeated key, also at the same moment', async () => {
  const answers = await Promise.all([1, 2, 3].map(() => intake.accept(body('A', 'B'), 'key')));
  expect(answers.map(({ ids }) => ids)).toEqual(Array(3).fill(['1', '2']));
  expect(answers.filter(({ repeated }) => !repeated)).toHaveLength(1);
  expect(await rig.journal()).toEqual(['A', 'B']);
});

test('stores the same body again when there is no key', async () => {
  await intake.accept(body('A'));
  await intake.accept(body('A'));
  expect(await rig.journal()).toEqual(['A', 'A']);
});

test('refuses a key that comes with other bytes', async () => {
  await intake.accept(body('A'), 'key');
  await expect(intake.accept(body('B'), 'key')).rejects.toMatchObject({ code: 'IDEMPOTENCY_CONFLICT' });
});

test.each(['', ' \n', '# only a comment\n'])('refuses the body %j', async (text) => {
  await expect(intake.accept(Buffer.from(text), 'key')).rejects.toMatchObject({ code: 'EMPTY_BODY' });
});
