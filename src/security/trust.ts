/** How surely a mail shows who sent it, lowest first. */
export const trustLevels = ['address', 'self-key', 'token', 'domain', 'admin-key'] as const;

export type Trust = (typeof trustLevels)[number];

export function reaches(trust: Trust, needed: Trust): boolean {
  return trustLevels.indexOf(trust) >= trustLevels.indexOf(needed);
}

export function higherTrust(one: Trust, other: Trust): Trust {
  return reaches(one, other) ? one : other;
}
