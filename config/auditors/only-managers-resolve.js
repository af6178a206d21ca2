/**
 * An example auditor: only a holder of the role Manager may set an item to resolved.
 *
 * @type {import('postern').Auditor}
 */
export default function onlyManagersResolve({ actor, changes }) {
  const resolves = changes.some(({ property, to }) => property === 'status' && to === 'resolved');
  if (resolves && !actor.roles.includes('Manager')) return { refuse: 'only a Manager may set resolved' };
}
