/** Figures as a person reads them. */

import { english, type Voice } from '../language/voice.js';
import { say, type Words } from '../language/words.js';
import type { Scalar } from '../security/grant.js';
import type { Figures } from '../tracker/figures/tally.js';
import { writtenValue } from '../tracker/values.js';

const NO_DATA = '–';

type Speaker = Pick<Voice, 'say'>;

const forCommands: Speaker = { say: english };

/** In its two largest units, such as `3 h 20 min`. */
export function writtenDuration(seconds: number | null, voice: Speaker): string {
  return seconds === null ? NO_DATA : voice.say(durationWords(seconds));
}

function durationWords(seconds: number): Words {
  if (seconds < 60) return say('page-in-seconds', { seconds });
  const [allMinutes, allHours] = [Math.round(seconds / 60), Math.round(seconds / 3600)];
  if (allMinutes >= 24 * 60) {
    const [days, hours] = [Math.floor(allHours / 24), allHours % 24];
    return hours > 0 ? say('page-in-days-and-hours', { days, hours }) : say('page-in-days', { days });
  }
  const [hours, minutes] = [Math.floor(allMinutes / 60), allMinutes % 60];
  if (hours === 0) return say('page-in-minutes', { minutes });
  return minutes > 0 ? say('page-in-hours-and-minutes', { hours, minutes }) : say('page-in-hours', { hours });
}

export const writtenGroup = (value: Scalar | null): string =>
  value === null ? '(none)' : writtenValue(value);

type Written = Record<'answerMedian' | 'answerP90' | 'closeMedian' | 'closeP90' | 'share', string>;

export function writtenFigures(
  { firstAnswer, toClose, inTime, late }: Omit<Figures, 'open'>,
  voice = forCommands,
): Written {
  return {
    answerMedian: writtenDuration(firstAnswer.median, voice),
    answerP90: writtenDuration(firstAnswer.p90, voice),
    closeMedian: writtenDuration(toClose.median, voice),
    closeP90: writtenDuration(toClose.p90, voice),
    // Rounded down, so that 100% means all.
    share:
      inTime + late > 0
        ? voice.say(say('page-share', { percent: Math.floor((100 * inTime) / (inTime + late)) }))
        : NO_DATA,
  };
}
