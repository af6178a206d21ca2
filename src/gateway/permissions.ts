import type { Permission } from '../security/security.js';

export const EMAIL_REGISTRATION = 'Email Registration';

export const gatewayPermissions: Permission[] = [
  { name: EMAIL_REGISTRATION, description: 'held by anonymous: an unknown sender becomes a user' },
];
