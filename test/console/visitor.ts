export interface Answer {
  status: number;
  headers: Headers;
  text: string;
}

/** Stands for a browser: it keeps cookies, and sends a form with the token of the last page that had one. */
export class Visitor {
  readonly cookies = new Map<string, string>();
  csrf = '';

  constructor(public url: string) {}

  get(path: string, headers = {}): Promise<Answer> {
    return this.call(path, headers);
  }

  post(path: string, fields = {}, headers = {}): Promise<Answer> {
    return this.call(path, { origin: this.url, ...headers }, new URLSearchParams({ csrf: this.csrf, ...fields }));
  }

  async signIn(token: string): Promise<this> {
    await this.get('/console/sign-in');
    await this.post('/console/sign-in', { token });
    await this.get('/console/attachments');
    return this;
  }

  private async call(path: string, extra: object, body?: URLSearchParams): Promise<Answer> {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const request = { method: body ? 'POST' : 'GET', headers: { cookie, ...extra }, body, redirect: 'manual' } as const;
    const response = await fetch(this.url + path, request);
    for (const line of response.headers.getSetCookie()) {
      const [name, value] = line.split(/[=;]/);
      this.cookies.set(name!, value!);
    }
    const text = await response.text();
    this.csrf = /name="csrf" value="([^"]+)"/.exec(text)?.[1] ?? this.csrf;
    return { status: response.status, headers: response.headers, text };
  }
}

/** What a reader sees of a page. */
export function wordsOf({ text }: Pick<Answer, 'text'>): string {
  const plain = text.replace(/<\/?(strong|a|b|code|time)\b[^>]*>/g, '').replace(/<[^>]+>/g, ' ');
  return plain.replaceAll('&#39;', "'").replaceAll('&quot;', '"').replace(/\s+/g, ' ');
}
