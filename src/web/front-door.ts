/** What the pages and the API have in common. A person has the same turns and memory, whichever they use. */

import type { MiddlewareHandler } from 'hono';
import { nobody, personOf } from '../acts/caller.js';
import type { Intake } from '../intake/intake.js';
import { acceptedLanguage } from './accept-language.js';
import { clientKey } from './client.js';
import { type Room, sharedMemory } from './form/room.js';
import type { Site } from './site.js';
import { inTurns } from './turns.js';
import type { Visit, Web } from './visit.js';

export interface FrontDoor {
  intake: Intake;
  getPath: (request: Request) => string;
  /** Begins a visit, by someone who is not known yet. */
  greet: (via: 'web' | 'api') => MiddlewareHandler<Web>;
  inTurn: MiddlewareHandler<Web>;
  roomFor: (visit: Visit) => Room;
}

export function frontDoor(intake: Intake, currentSite: () => Site): FrontDoor {
  const rooms = sharedMemory();
  return {
    intake,
    getPath: (request) => pathWithin(currentSite(), request),
    greet: (via) => (visit, next) => {
      const { tracker } = intake;
      visit.set('site', currentSite());
      const language = via === 'web' ? acceptedLanguage(visit, tracker.languages) : undefined;
      visit.set('caller', {
        tracker,
        actor: nobody,
        via,
        client: clientKey(visit, tracker.config),
        language,
      });
      visit.set('userMark', '');
      return next();
    },
    inTurn: inTurns(),
    roomFor: ({ var: { caller } }) => rooms(personOf(caller), caller.tracker.config.limits.bytes_in_flight),
  };
}

/** A proxy may pass on the path of the public URL, or strip it. */
function pathWithin({ root }: Site, request: Request): string {
  const { pathname } = new URL(request.url);
  return (`${pathname}/`.startsWith(`${root}/`) ? pathname.slice(root.length) : pathname) || '/';
}
