import { OPERATOR, PDF } from '../console/scene';
import { cleanUp } from '../support/cleanup';
import { User } from './browser';
import { stageMonth } from './month';

afterAll(cleanUp);

test("after a month of traffic, each of a coordinator's questions takes at most two clicks", async () => {
  const { gateway, wmda, plans } = await stageMonth();
  const user = await User.at(gateway.api.url);
  const { page } = user;
  const click = (role: 'link' | 'button', name: string | RegExp) =>
    Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).first().click()]);
  const denied = plans.find(({ fate }) => fate === 'denied')!;
  const silent = plans.find(({ fate }) => fate === 'silent')!;
  await page.goto('/');
  await user.type('Token', OPERATOR);
  await user.enter();
  await user.look('month-attention');

  await page.getByLabel('Find a request').fill(denied.refCode.toLowerCase());
  await click('button', 'Find');
  await click('link', denied.refCode);
  expect(await user.text()).toContain(`${denied.partner} denied it: donor on holiday`);
  await user.look('month-denied');
  await click('link', denied.ids.P_ID);
  await user.look('month-patient');

  await page.goto('/');
  await click('link', /^Overdue \d/);
  expect(await page.getByRole('row', { name: silent.refCode }).innerText()).toMatch(
    /overdue: not acknowledged\s+urgent/,
  );
  await user.look('month-overdue');
  await click('link', 'Requests');
  await user.look('month-worklist');
  await click('link', 'Reservations');
  await user.look('month-reservations');

  await page.goto('/');
  await click('link', 'Partners');
  await user.look('month-partners');
  await click('link', 'XC');
  expect(await user.text()).toMatch(/Last sent[^]*Last heard[^]*Stays on EMDIS[^]*Refused in 30 days/);
  await user.look('month-partner');

  await page.goto('/');
  await click('link', 'Today');
  expect(await user.text()).toMatch(new RegExp(`Requests made\\s+${plans.filter(({ age }) => age === 0).length}\\s`));
  await user.look('month-today');

  await page.goto('/');
  await click('link', /^sampleRequest #/);
  await user.look('month-held');
  await page.getByLabel('D_ID').fill('XA5815');
  await click('button', 'Preview the link');
  await user.look('month-preview');
  await click('button', 'Link');
  await gateway.hub.next('SMP_REQ', { D_ID: 'XA5815' });
  await gateway.api.settled();
  await page.reload();
  await click('link', 'VT-2027-18');
  await page
    .getByLabel('PDFs')
    .setInputFiles({ name: 'consent.pdf', mimeType: 'application/pdf', buffer: Buffer.from(PDF) });
  await click('button', 'Send to XB');
  await wmda.partner.next('infoMessageRetrieve', (message) => JSON.stringify(message).includes('consent.pdf'));
  await user.look('month-attached');
  expect(user.faults).toEqual([]);
});
