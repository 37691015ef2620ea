import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MARKUP, OPERATOR, PDF, stage, VIEWER } from '../console/scene';
import { cleanUp } from '../support/cleanup';
import { SimulatedHub } from '../support/hub';
import { User } from './browser';

afterAll(cleanUp);

test('by keyboard alone, an operator finds what is stuck, mends it and follows a request', async () => {
  const { gateway, stranger, astray } = await stage();
  const user = await User.at(gateway.api.url);
  const { page } = user;
  const signIn = async (token: string) => {
    await user.type('Token', token);
    await user.enter();
  };

  await page.goto('/');
  await user.look('sign-in');
  await signIn(VIEWER);
  await user.choose('link', `TXT_MSG #${astray}`);
  expect(await page.getByRole('button').allInnerTexts()).toEqual(['Sign out']);
  await user.choose('button', 'Sign out');
  await signIn(OPERATOR);

  expect(await user.text()).toMatch(/sendingRegistry 9993 has no mapping file[^]*What to do/);
  await user.look('attention');
  await page.keyboard.press('Tab');
  expect(await page.locator(':focus').innerText()).toBe('Skip to content');
  await page.keyboard.press('Enter');
  expect(await page.locator('main:focus').count()).toBe(1);

  await user.choose('link', `sampleRequest #${stranger}`);
  await user.look('held');
  // The remedy. The session and the open form outlive the restart.
  writeFileSync(join(gateway.env.BRIDGE_MAPPINGS_DIR!, 'partners/XC.yaml'), 'hubCode: XC\nion: 9993\n');
  await gateway.restart();
  await user.choose('button', 'Retry');
  await new SimulatedHub(gateway.hub.spool, 'XA', 'XC').next('SMP_REQ');
  await gateway.api.settled();
  await page.reload();
  expect(await user.text()).toMatch(/done[^]*SMP_REQ:[^]*"requestId": "VT-2027-17"/);
  await user.look('retried');

  await user.choose('link', 'Attention');
  await user.choose('link', `TXT_MSG #${astray}`);
  expect(await user.text()).toContain(MARKUP);
  await user.type('Reason', 'The hub sent it in error');
  await user.choose('button', 'Discard');
  expect(await user.text()).toMatch(/discarded[^]*The hub sent it in error/);
  await user.look('discarded');
  expect(await gateway.api.messages('held')).toEqual([]);
  await user.choose('link', 'Attention');
  expect(await user.text()).toContain('Nothing needs attention');
  await user.look('all-well');

  await user.choose('link', 'Search');
  await user.type('Any id', 'XA000123');
  await user.enter();
  await user.look('search');
  await user.choose('link', 'XA27-T1');
  expect(await user.text()).toMatch(/TYP_REQ[^]*to WMDA[^]*from XB[^]*TYP_RES/);
  await user.look('conversation');
  await user.choose('link', /^TYP_REQ #/);
  expect(await user.text()).toMatch(/Carried[^]*\n {2}RESOLUT = "HML----H--H",\n[^]*"resolutionRequired"/);
  await user.look('message');

  await user.choose('link', 'Attachments');
  await user.look('attachments');
  await user.tabTo(page.getByRole('link', { name: 'typing-order.pdf' }));
  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
  expect(readFileSync(await download.path(), 'latin1')).toBe(PDF);

  await user.choose('link', 'Alerts');
  expect(await user.text()).toContain(`Maintenance on Sunday. ${MARKUP}`);
  await user.look('alerts');
  expect(user.faults).toEqual([]);
});
