import { type Driver, type Handed, SETTLING } from './driver';

export const http: Driver = {
  name: 'http',
  midDelivery: SETTLING,
  repeats: true,
  open(partner, firstNumber) {
    const handed: Handed[] = [];
    let failing = false;
    return {
      mapping: `transport: http\nfirstSpoolNumber: ${firstNumber}\n`,
      async collect({ api }) {
        // A gateway that is down or dies is simply asked again.
        const reply = await api.get(`/api/v1/hub/messages?partner=${partner}&limit=3`).catch(() => undefined);
        const items: any[] = reply?.body.items ?? [];
        if (failing || items.length === 0) return handed;
        handed.push(...items.map(({ number, base64 }) => ({ number, bytes: Buffer.from(base64, 'base64') })));
        const ids = JSON.stringify({ ids: items.map(({ id }) => id) });
        await api
          .call('POST', '/api/v1/hub/confirm', ids, { 'content-type': 'application/json' })
          .catch(() => undefined);
        return handed;
      },
      fail: () => void (failing = true),
      mend: () => void (failing = false),
    };
  },
};
