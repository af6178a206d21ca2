import type { z } from '@hono/zod-openapi';
import type { Words } from '../../language/words.js';
import type { Caller } from '../../tracker/tracker.js';
import type { FrontDoor } from '../front-door.js';
import type { Visit } from '../visit.js';
import { sendJson } from './send.js';

/** A value whose JSON fits `T`. */
type Sendable<T> = T extends (infer Member)[]
  ? readonly Sendable<Member>[]
  : T extends object
    ? { [Name in keyof T]: Sendable<T[Name]> }
    : string extends T
      ? T | Date | Words
      : T;

/** One route of the API. The same schemas check its requests and describe it in the OpenAPI document. */
interface Description<Query, Body, Answer> {
  /** The name that a generated client gives it. */
  id: string;
  method: 'get' | 'post' | 'patch' | 'delete';
  /** Such as `/items/{id}`. */
  path: string;
  summary: string;
  query?: z.ZodObject & z.ZodType<Query>;
  /** Conditions that it heeds, such as `If-Match`, and what each does. */
  headers?: Record<string, string>;
  /** A schema of JSON, or a whole mail. */
  body?: z.ZodType<Body> | 'mail';
  /** It changes an item: it also takes multipart/form-data, and answers with the item. */
  editsItem?: true;
  status?: 201;
  /** A schema of JSON, or the media type of bytes. */
  answer: z.ZodType<Answer> | string;
}

export interface Input<Path extends string, Query, Body> {
  caller: Caller;
  params: Record<ParamsOf<Path>, string>;
  query: Query;
  body: Body;
  visit: Visit;
  door: FrontDoor;
}

type ParamsOf<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamsOf<Rest> : never;

export interface Operation extends Description<unknown, unknown, unknown> {
  /** For a request that the schemas have passed. */
  answerTo(visit: Visit, door: FrontDoor): Promise<Response>;
}

export function operation<Path extends string, Query, Body, Answer = never>(
  description: Description<Query, Body, Answer> & { path: Path },
  run: (input: Input<Path, Query, Body>) => Promise<NoInfer<Sendable<Answer>> | Response>,
): Operation {
  return {
    ...description,
    async answerTo(visit, door) {
      const valid = (target: string): unknown => visit.req.valid(target as never);
      const { caller } = visit.var;
      const input = {
        caller,
        params: visit.req.param(),
        query: valid('query'),
        body: valid('json'),
        visit,
        door,
      };
      const answer = await run(input as Input<Path, Query, Body>);
      return answer instanceof Response ? answer : sendJson(visit, answer, description.status);
    },
  };
}
