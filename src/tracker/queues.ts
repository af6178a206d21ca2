/** Every item belongs to one of our addresses, which gives it a class, first values, a sender and people who are told. */
import { ownAddresses } from '../config/own-addresses.js';
import { defineLookup, type Facts } from '../store/lookups.js';
import type { ItemClass } from './classes.js';
import type { Item } from './items.js';
import type { Rules } from './tracker.js';

export interface Queue {
  address: string;
  itemClass: ItemClass;
}

export const firstAddressOfItem = (key: string): string => `(
  select split_part(mails.destination, ' ', 1) from journal as opening join mails on mails.id = opening.mail
  where opening.id = ${key})`;

/** SQL for the address of ours that an item was moved to, or else opened through. Null if there is neither. */
export const addressOfItem = (key: string): string => `coalesce(
  (select moved_to from items as moved where moved.key = ${key}),
  ${firstAddressOfItem(key)})`;

const storedAddress = defineLookup<string>(`select to_json(${addressOfItem('asked.key')})`);

export async function homeAddressOf({ config }: Rules, facts: Facts, item: Item): Promise<string> {
  return (config.addresses.size > 0 ? await storedAddress(facts, item.key) : null) ?? config.tracker.address;
}

const storedFirstAddress = defineLookup<string>(`select to_json(${firstAddressOfItem('asked.key')})`);

/** That of the address which the item's first mail came to, or else of the one that it was moved to. */
export async function languageOfItem(rules: Rules, facts: Facts, item: Item): Promise<string | undefined> {
  const { addresses } = rules.config;
  if (![...addresses.values()].some(({ language }) => language)) return undefined;
  const [first, home] = await Promise.all([
    storedFirstAddress(facts, item.key),
    homeAddressOf(rules, facts, item),
  ]);
  return addresses.get(first ?? '')?.language ?? addresses.get(home)?.language;
}

/** The queue of each address, the tracker's own first. */
function queuesOf({ config, classes }: Rules): Queue[] {
  const { addresses, tracker } = config;
  return ownAddresses(config).flatMap((address) => {
    const itemClass = classes.get(addresses.get(address)?.class ?? tracker.default_class);
    return itemClass ? { address, itemClass } : [];
  });
}

/** Each queue under the name that leads to it: every class, and the addresses that no class stands for. */
export function namedQueues(rules: Rules): Map<string, Queue> {
  const { addresses, tracker } = rules.config;
  const queues = queuesOf(rules);
  const named = new Map<string, Queue>();
  for (const [name, itemClass] of rules.classes) {
    const first = queues.find(
      (each) => each.itemClass === itemClass && !addresses.get(each.address)?.machine,
    );
    named.set(name, first ?? { address: tracker.address, itemClass });
  }
  const taken = [...named.values()];
  for (const queue of queues) if (!taken.includes(queue)) named.set(queue.address, queue);
  return named;
}

/** `name` is a class or one of our addresses. */
export function findQueue(rules: Rules, name: string): Queue | undefined {
  const wanted = name.toLowerCase();
  return namedQueues(rules).get(wanted) ?? queuesOf(rules).find((each) => each.address === wanted);
}
