/**
 * Reads `answers/NAME.txt`. Its `/set` lines are found in the source and become tags, so no value that is printed can
 * make or change one.
 */
import type { Context } from 'liquidjs';
import { ConfigError, unknownName } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import type { Voice } from '../../language/voice.js';
import { trimLines } from '../../mail/strings.js';
import { type Dialect, loadTemplates } from '../../templates/load.js';
import type { Assignment } from '../../tracker/change/change.js';
import { thePublic } from '../../tracker/readership.js';
import { isRefusal, quoted, refusalText } from '../../tracker/refusals.js';
import { clockOf } from '../../tracker/time/calendar.js';
import type { Rules } from '../../tracker/tracker.js';
import { parseScalar, splitList } from '../../tracker/values.js';
import type { Expansion } from '../syntax/answer-lines.js';
import { parseAssignments } from '../syntax/assignments.js';
import { findStrayCommand } from '../syntax/stray-commands.js';

export interface StandardAnswers {
  names: string[];
  render(name: string, variables: object, voice: Voice): Expansion;
}

const SET_LINES = Symbol('set lines');

/** At the start of a line or behind a tag, and up to the end of the line or the next tag. */
const SET_LINE = /(?<=^|%\}) {0,3}(\/set(?![^\s:]).*?)(?:(\n)|$|(?=\{%-?\s*(\w*)))/gim;
const ENDS_BRANCH = /^(?:end|els|when|otherwise)/;
const TAGS = /\{%.*?%\}/gs;
const COMMAND = /^ {0,3}\/[a-z]+(?![^\s:]).*/im;

const loaded = new WeakMap<Config, StandardAnswers>();

/** Read once for each configuration, and so again on a reload. */
export function standardAnswersOf(rules: Rules): StandardAnswers {
  const answers = loaded.get(rules.config) ?? load({ ...rules });
  loaded.set(rules.config, answers);
  return answers;
}

function load(rules: Rules): StandardAnswers {
  const templates = loadTemplates(rules, 'answers', dialectOf(rules));
  const names = templates.names.flatMap((file) => /^([^_].*)\.txt$/.exec(file)?.[1] ?? []);
  return {
    names: names.toSorted((one, other) => one.localeCompare(other, 'en')),
    render(name, variables, voice) {
      const setLines: string[] = [];
      const audience = { rules, actor: thePublic(rules), voice };
      const text = templates.render(`${name}.txt`, audience, { ...variables, [SET_LINES]: setLines });
      return { text: trimLines(text), setLines };
    },
  };
}

function dialectOf(rules: Rules): Dialect {
  const found: string[] = [];
  return {
    register(liquid) {
      liquid.registerTag('set_line', {
        render(this: { token: { args: string } }, { globals }: Context) {
          (globals as { [SET_LINES]: string[] })[SET_LINES].push(found[Number(this.token.args)] ?? '');
        },
      });
    },
    translate(written, file) {
      const source = written.replaceAll('\r\n', '\n');
      const mistake = (index: number, text: string): ConfigError =>
        new ConfigError(`${file}, line ${source.slice(0, index).split('\n').length}: ${text}`);
      const translated = source.replace(
        SET_LINE,
        (_all, line: string, end: string | undefined, nextTag: string | undefined, index: number) => {
          const hasLiquid = line.includes('{{') || (nextTag !== undefined && !ENDS_BRANCH.test(nextTag));
          const fault = hasLiquid
            ? 'a /set line cannot hold Liquid; put {% if %} around whole lines'
            : faultIn(rules, line);
          if (fault) throw mistake(index, fault);
          return `{% set_line ${found.push(line.trim()) - 1}${end ?? ' '}%}`;
        },
      );
      const words = translated.replace(TAGS, '');
      const stray = COMMAND.exec(words)?.[0].trim() ?? findStrayCommand(words, rules.classes);
      if (!stray) return translated;
      throw mistake(
        Math.max(source.indexOf(stray.slice(0, 12)), 0),
        `${quoted(stray)} looks like a command, and an answer may hold only /set lines; if it is text, indent it by four spaces`,
      );
    },
  };
}

function faultIn(rules: Rules, line: string): string | undefined {
  const { assignments, fault } = parseAssignments(line.slice('/set'.length));
  if (fault) return refusalText(fault);
  if (assignments.length === 0) return 'the /set line sets nothing';
  return assignments.map((each) => faultOnEveryClass(rules, each)).find(Boolean);
}

/** An answer may be used on any class. Whether a user or an item exists shows only then. */
function faultOnEveryClass(
  { classes, config }: Rules,
  { property: name, text }: Assignment,
): string | undefined {
  const tables = [...classes.values()].map(({ properties }) => properties);
  const candidates = tables.flatMap((properties) => properties.get(name) ?? []);
  if (candidates.length === 0)
    return unknownName('property', name, new Set(tables.flatMap((properties) => [...properties.keys()])));
  if (name === 'title' && text === '') return 'a title cannot be empty';
  const refusals = candidates.map((property) => {
    const words = property.multiple ? splitList(text).map((word) => word.replace(/^[+-]\s*/, '')) : [text];
    return words
      .filter((word) => property.multiple || (word !== '' && word !== '-1'))
      .map((word) => parseScalar(name, property, word, clockOf(config)))
      .find(isRefusal);
  });
  return refusals[0] && refusals.every(Boolean) ? refusalText(refusals[0]) : undefined;
}
