import { RESOURCES } from './http/login';
import type { Profile, Registry } from './options';
import { VERSIONS } from './rules/versions';

export function basesOf(profile: Profile): Record<'login' | 'connect' | 'search' | 'upload', string> {
  const { prefix } = VERSIONS[profile];
  return { login: '/oauth2', connect: `/connect/${prefix}`, search: `/search/${prefix}`, upload: '/upload/api/v1' };
}

/** The variables by which that registry's gateway reaches a sandbox at that address. */
export function gatewaySettings(url: string, profile: Profile, registry: Registry): Record<string, string> {
  const bases = basesOf(profile);
  return {
    WMDA_TOKEN_URL: `${url}${bases.login}/token`,
    WMDA_CLIENT_ID: registry.clientId,
    WMDA_CLIENT_SECRET: registry.clientSecret,
    WMDA_CONNECT_URL: url + bases.connect,
    WMDA_CONNECT_RESOURCE: RESOURCES.connect,
    WMDA_SEARCH_URL: url + bases.search,
    WMDA_SEARCH_RESOURCE: RESOURCES.search,
  };
}
