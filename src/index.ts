export type { Actor, Grant, Node, Value } from './security/grant.js';
export { type Permission, type Role, Security } from './security/security.js';
export type { Trust } from './security/trust.js';
export type { Audit, Auditor, HookContext, ItemEvent, Reactor } from './tracker/hooks.js';
