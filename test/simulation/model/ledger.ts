/** Where each marker has been put, and from that, who may be shown it and who must be. */
import { holds, holdsOnAll, type Person, type Policy, sees, type Thing } from './rights.js';

export interface Item extends Thing {
  /** Tells it from a later item with the same number, after a restore. */
  key: string;
  id: string;
  state: 'live' | 'spam' | 'deleted' | 'merged';
  /** The state that the tracker has for it. */
  seenAs: string;
  /** The key of the item that took it in. */
  into?: string;
  /** The address that it was last moved to. */
  address?: string | null;
  isConfidential: boolean;
  /** The conversations that have reached it. */
  threads: string[];
  /** All who are on `nosy`, or ever were. */
  followedBy: string[];
}

export interface User {
  name: string;
  realName: string;
  language: string | null;
  roles: string[];
  addresses: string[];
  unproved: string[];
  /** The trust of each, by fingerprint. */
  keys: Record<string, string>;
  isRetired: boolean;
}

export interface Place {
  marker: string;
  /** The key of an item. */
  item: string;
  /** A property, `messages`, `files` or `history`. */
  part: string;
  /** The key of the mail, form or command that put it there. */
  entry: string;
  author: string;
  /** How it stands there. */
  as: 'text' | 'subject' | 'value' | 'file name' | 'file' | 'quotation' | 'forward';
  /** The markers of one file share this. */
  file?: string;
  isNote?: boolean;
  isEncrypted?: boolean;
  /** Whoever may see the place must find it there. Of other places, the tracker may keep less. */
  isSure?: boolean;
}

/** A mail as it came to one of our addresses. */
export interface Logged {
  id: string;
  entry: string;
  from: string;
  recipient: string;
  author: string;
  outcome: string;
  markers: string[];
  /** The addresses in its To and Cc. */
  copied: string[];
  /** The keys of the item that it is filed on, or of those that it names or answers. */
  items: string[];
  /** The item that it would open, if it is for none. */
  wouldOpen: Thing;
  isNote: boolean;
  /** It answers an item that a restore has lost. A later item with that number is not what it is about. */
  answersLostItem?: boolean;
  /** A moderator has taken something out of it. */
  isRemoved?: boolean;
}

export interface Way {
  isExport?: boolean;
  /** Unencrypted mail, or a webhook. */
  isInClear?: boolean;
  isFile?: boolean;
}

export const isTurnedAway = ({ outcome }: Logged) => outcome === 'held' || outcome === 'refused';

export class Ledger {
  /** All that a backup holds. */
  stored = {
    items: [] as Item[],
    users: [] as User[],
    places: [] as Place[],
    log: [] as Logged[],
    /** Pairs of keys, for the items that staff have linked. */
    links: [] as string[][],
    /** API tokens. The trust of a relay's is `relay`. */
    tokens: [] as { id: string; name: string; trust: string; token: string; hasEnded: boolean }[],
    /** What was done to a marker, for the report. */
    removals: {} as Record<string, { how: string; places: Place[] }>,
  };

  /** The markers that are the domains of addresses. */
  readonly domains = new Set<string>();
  /** What a user has written, or learnt by right. Showing it to them again tells them nothing. */
  readonly known = new Map<string, Set<string>>();

  constructor(readonly policy: Policy) {}

  user = (name: string) => this.stored.users.find((user) => user.name === name);
  holderOf = (address: string) => this.stored.users.find((user) => user.addresses.includes(address));
  itemNamed = (id: string) => this.stored.items.find((item) => item.id === id);
  placesOn = (item: Item) => this.stored.places.filter((place) => place.item === item.key);

  /** The item, or the one that took it in. */
  itemOf(key: string | undefined): Item | undefined {
    const item = this.stored.items.find((each) => each.key === key);
    return item?.into ? this.itemOf(item.into) : item;
  }

  /** A restore has lost the item with this key. */
  isLost = (key: string | undefined) => key !== undefined && !this.itemOf(key);

  /** A retired user's roles grant nothing. Receiving mail is no act, so no grant's trust narrows it. */
  person(name: string, trust = 'admin-key'): Person {
    const user = this.user(name);
    return { name, roles: user && !user.isRetired ? user.roles : [], trust };
  }

  learn(name: string, markers: string[]) {
    this.known.set(name, new Set([...(this.known.get(name) ?? []), ...markers]));
  }

  sees(person: Person, item: Item | undefined, part?: string) {
    const isThere = item?.state === 'live' || (item?.state === 'spam' && this.may(person, 'Moderate', item));
    return isThere && sees(this.policy, person, item!, part);
  }

  may(person: Person, permission: string, thing: Thing, property?: string) {
    return holds(this.policy, person, permission, thing, property);
  }

  isAdmin = (person: Person) => holdsOnAll(this.policy, person, 'Access');
  handlesHeldMail = (person: Person) => holdsOnAll(this.policy, person, 'Moderate', 'issue');

  seesPlace(person: Person, { item: key, part, author, isNote }: Place) {
    const item = this.itemOf(key);
    if (isNote && !this.sees(person, item, 'notes')) return false;
    if (part !== 'history') return this.sees(person, item, part);
    return (
      this.sees(person, item, 'messages') && (author === person.name || this.sees(person, item, 'history'))
    );
  }

  /** Access wins over Moderate: a held mail is shown to those who would see it once it is filed. */
  seesLogged(person: Person, row: Logged) {
    if (this.isAdmin(person)) return true;
    if (!isTurnedAway(row) || !this.handlesHeldMail(person)) return false;
    const items = row.items
      .flatMap((key) => this.itemOf(key) ?? [])
      .filter(({ state }) => state !== 'deleted');
    return (items.length > 0 ? items : [row.wouldOpen]).every(
      (thing) =>
        sees(this.policy, person, thing, 'messages') &&
        (!row.isNote || sees(this.policy, person, thing, 'notes')),
    );
  }

  /** It was removed, and nobody has brought it back or put it anywhere else. */
  isGone(marker: string) {
    const { removals, places, log, users } = this.stored;
    return (
      marker in removals &&
      !places.some((place) => place.marker === marker) &&
      !log.some((row) => row.markers.includes(marker)) &&
      !users.some((user) => user.addresses.some((address) => address.includes(marker)))
    );
  }

  mayRead(person: Person, marker: string, { isInClear, isFile, isExport }: Way = {}) {
    if (this.isGone(marker)) return false;
    if (this.domains.has(marker)) {
      if (person.name === 'anonymous' && !isFile) return false;
      if (this.#mayKnowAddress(person, marker)) return true;
    }
    const { places, log } = this.stored;
    // What stands in someone's name is in their export, also where they may no longer read it.
    const isTheirs = (place: Place) => place.author === person.name && !place.isNote;
    if (isExport && places.some((place) => place.marker === marker && isTheirs(place))) return true;
    const isSecret = (place: Place) => place.isEncrypted || this.itemOf(place.item)!.isConfidential;
    return (
      this.known.get(person.name)?.has(isInClear ? marker : `${marker} in secret`) ||
      this.known.get(person.name)?.has(marker) ||
      places.some(
        (place) =>
          place.marker === marker && this.seesPlace(person, place) && !(isInClear && isSecret(place)),
      ) ||
      (!isInClear && log.some((row) => row.markers.includes(marker) && this.seesLogged(person, row)))
    );
  }

  /** An address that is a user's name is no secret to those who are signed in. */
  #mayKnowAddress(person: Person, domain: string) {
    const { users, log } = this.stored;
    return (
      this.isAdmin(person) ||
      users.some(({ name }) => name.includes(domain)) ||
      this.user(person.name)?.addresses.some((address) => address.includes(domain)) ||
      (this.handlesHeldMail(person) && log.some((row) => isTurnedAway(row) && row.from.includes(domain))) ||
      log.some((row) => this.#isShownAsCopied(person, row, domain))
    );
  }

  /** Staff hold Assign on the item, or read its notes where a new user does not. */
  isStaff(person: Person, item: Item) {
    const atAnyTrust = { ...person, trust: 'admin-key' };
    const isOpen = this.policy.newRoles.some((role) =>
      this.policy.roles[role].some((grant) => grant.name === 'Access' && grant.class === 'note'),
    );
    return this.may(atAnyTrust, 'Assign', item) || (!isOpen && this.sees(atAnyTrust, item, 'notes'));
  }

  /** Staff see who was in To or Cc and is not on the item. Someone who is no user has only an address to go by. */
  #isShownAsCopied(person: Person, row: Logged, domain: string) {
    const item = this.itemOf(row.items[0]);
    return (
      ['created', 'updated'].includes(row.outcome) &&
      row.copied.some((address) => address.includes(domain) && !this.holderOf(address)) &&
      ['nosy', 'history'].every((part) => this.sees(person, item, part)) &&
      this.isStaff(person, item!)
    );
  }

  mustFind(person: Person, item: Item) {
    return this.placesOn(item).filter((place) => place.isSure && this.seesPlace(person, place));
  }

  /** For a report. */
  describe(marker: string) {
    if (this.isGone(marker)) {
      const { how, places } = this.stored.removals[marker];
      return `${marker} (${[...new Set(places.map(({ as }) => as))].join(', ')}; removed by ${how})`;
    }
    const places = this.stored.places
      .filter((place) => place.marker === marker)
      .map(({ as, part, item, isNote, isEncrypted }) =>
        [isEncrypted && 'encrypted', isNote && "note's", as, 'in', part, 'of', this.itemOf(item)!.id]
          .filter(Boolean)
          .join(' '),
      );
    const rows = this.stored.log.flatMap((row) =>
      row.markers.includes(marker) ? `${row.outcome} mail` : [],
    );
    const kind = this.domains.has(marker) ? ['an address'] : [];
    return `${marker} (${[...kind, ...new Set(places.length > 0 ? places : rows)].slice(0, 3).join('; ')})`;
  }
}
