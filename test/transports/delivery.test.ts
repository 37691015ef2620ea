import { cleanUp } from '../support/cleanup';
import { exampleJson } from '../support/messages';
import { until } from '../support/until';
import { adapter } from './adapter';
import { ecs } from './ecs';
import { http } from './http';
import { FIRST, Site } from './site';
import { spool } from './spool';

const series = (name: string, length: number) =>
  Array.from({ length }, (_, at) => `TXT_MSG: TXT_LINE1 = "${name} ${at}";\n`);

describe.each([spool, http, adapter, ecs])('$name', (driver) => {
  let site: Site;
  /** How much the hub had when the case began. */
  let had: number;

  const delivered = async () => (await site.drain()).slice(had);

  /** Waits until the gateway has tried the hub in vain. */
  async function triedInVain(): Promise<void> {
    await until('a message for the hub', async () => (await site.pending()) > 0);
    const trouble = `hub-delivery XB ${driver.trouble}`;
    if (driver.trouble) await until(trouble, async () => (await site.troubles()).includes(trouble));
    expect((await site.texts()).slice(had)).toEqual([]);
  }

  beforeAll(async () => {
    site = await Site.open(driver);
  });
  beforeEach(async () => {
    had = (await site.drain()).length;
  });
  // Whatever a case has done: numbers count up from the configured start, and each stands for one content.
  afterEach(async () => {
    site.ends.XB.mend(site.gateway);
    for (const partner of ['XB', 'XC'] as const) {
      const handed = (await site.collect(partner)).map(({ number, bytes }) => `${number} ${bytes.toString('hex')}`);
      const numbers = [...new Set(handed)].map((one) => parseInt(one, 10));
      expect(numbers).toEqual(numbers.map((_, at) => FIRST[partner] + at));
    }
  });
  afterAll(cleanUp);

  test('hands messages over in order, each once, numbered from the configured start', async () => {
    const texts = series('in order', 6);
    await site.queue(texts);
    expect(await delivered()).toEqual(texts);
    expect((await site.collect())[0]?.number).toBe(41);
  });

  test('changes no byte of Latin-1 text, its line ends or its trailing spaces', async () => {
    const upperHalf = String.fromCharCode(...Array.from({ length: 96 }, (_, at) => 160 + at));
    const text = `TXT_MSG: \r\n TXT_LINE1 = "${upperHalf}",\t\n.\n- TXT_LINE2 = "From x";  `;
    await site.queue([text]);
    expect(await delivered()).toEqual([text]);
  });

  test('keeps messages through an outage of the hub, and goes on by itself', async () => {
    const texts = series('outage', 4);
    site.ends.XB.fail(site.gateway);
    await site.queue(texts.slice(0, 2));
    await triedInVain();
    await site.queue(texts.slice(2));
    expect(await site.pending()).toBe(4);
    site.ends.XB.mend(site.gateway);
    expect(await delivered()).toEqual(texts);
    await until('the end of the trouble', async () => (await site.troubles()).length === 0);
  });

  test('lets a stuck partner hold up no other', async () => {
    const [stuck, others] = [series('stuck', 2), series('other', 3)];
    const { XB } = site.ends;
    const hanging = XB.hang?.() ?? XB.fail(site.gateway);
    await site.queue(stuck);
    await (hanging ?? triedInVain());
    await site.queue(others, 'XC');
    expect(await site.drain('XC')).toEqual(others);
    expect(await site.pending()).toBe(2);
    XB.mend(site.gateway);
    expect(await delivered()).toEqual(stuck);
  });

  test("acknowledges a partner's request only once the hub has it", async () => {
    const { partner } = site.wmda;
    const { originalMessage } = exampleJson('sample-request.from-match-connect.json');
    site.ends.XB.fail(site.gateway);
    const sent = await partner.send('sampleRequestRequest', originalMessage);
    await triedInVain();
    expect((await site.gateway.api.messages()).filter(({ queue }) => queue === 'wmda')).toEqual([]);
    site.ends.XB.mend(site.gateway);
    expect((await delivered()).join('')).toContain('SMP_REQ');
    expect(await partner.responseTo(sent)).toMatchObject({ responseType: 'acknowledge' });
  });

  test('loses nothing when it is killed in mid-delivery', async () => {
    const texts = series('killed', 4);
    let exit: number | null | undefined;
    await site.gateway.api.settled();
    site.arm(driver.midDelivery);
    void site.gateway.program.exited.then((code) => (exit = code));
    await site.queue(texts);
    await until('the kill', async () => (await site.collect()) && exit === null);
    expect((await site.texts())[had]).toBe(texts[0]);
    expect(await site.pending()).toBe(4);

    await site.gateway.start();
    const all = await delivered();
    expect(driver.repeats ? [...new Set(all)] : all).toEqual(texts);
  });
});
