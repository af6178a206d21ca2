import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { say } from '../language/words.js';
import { refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import type { ItemDone, Payload } from './api/exchange.js';
import type { Form } from './form/form.js';
import type { Room } from './form/room.js';
import type { Site } from './site.js';

export interface Web {
  Bindings: HttpBindings;
  Variables: {
    /** Its actor is `anonymous` unless signed in. */
    caller: Caller;
    site: Site;
    form: Form;
    /** What a program has sent to the API. */
    payload: Payload;
    /** Set once a request to the API has opened or changed an item. */
    done?: ItemDone;
    /** The memory that the form may take. */
    room: Room;
    /** The part of a form's token that says for whom it was made. */
    userMark: string;
    /** Set if the answer to a form only asks or shows something. */
    hasChangedNothing?: true;
    /** Set if the answer is streamed from the database, so that a slow client holds next to no memory. */
    isStreamedFromStore?: true;
  };
}

export type Visit = Context<Web>;

/** The route of an item's page, such as `/issue12`. */
export const ITEM = '/:id{[a-z_]+[0-9]+}';

/** Undefined unless this request is a form's. */
export const sentForm = (visit: Visit): Form | undefined =>
  visit.req.method === 'POST' ? visit.var.form : undefined;

export const idOf = (visit: Visit): string => visit.req.param('id') ?? '';

export function asked(visit: Visit, name: string): string | undefined {
  return visit.req.query(name)?.trim() || undefined;
}

/** After a POST: the browser fetches this path, and reloading repeats nothing. */
export function seeOther(visit: Visit, path: string): Response {
  return visit.redirect(visit.var.site.root + path, 303);
}

export const ownAddress = (visit: Visit): string =>
  visit.var.site.root + visit.req.path + new URL(visit.req.url).search;

/** The URL of this page with one parameter changed, or null if there is no value for it. */
export function linkWith(
  visit: Visit,
  name: string,
  value: string | number | null | undefined,
): string | null {
  if (value === null || value === undefined) return null;
  const kept = Object.entries(visit.req.query()).filter(([key, text]) => text && key !== 'done');
  return `?${new URLSearchParams({ ...Object.fromEntries(kept), [name]: String(value) }).toString()}`;
}

export const PAGE_SIZE = 50;

export function askedNumber(visit: Visit, name: string): number | undefined {
  const text = asked(visit, name);
  if (text !== undefined && !/^\d{1,15}$/.test(text))
    throw refused('bad-value', say('page-whole-number', { name }));
  return text === undefined ? undefined : Number(text);
}

/** Reverses a page of a log for display. It was fetched with one extra row, which shows whether there are more. */
export function newestFirst<Row extends { id: string | number }>(
  visit: Visit,
  fetched: Row[],
): { rows: Row[]; next: string | null } {
  const rows = fetched.toReversed().slice(0, PAGE_SIZE);
  return { rows, next: linkWith(visit, 'before', fetched.length > PAGE_SIZE ? rows.at(-1)?.id : null) };
}
