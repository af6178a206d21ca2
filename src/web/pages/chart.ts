/** Lays out a bar chart. Its measures are percentages, so that the bars stretch with the page and the text does not. */

import { say, type Words } from '../../language/words.js';

const MOST_LABELS = 3;
const MOST_STEPS = 4;
/** Of a column's width. The rest parts it from its neighbours. */
const BARS_SHARE = 0.7;

export interface Column {
  label: string;
  /** One for each series. Null draws no bar. */
  values: (number | null)[];
}

export interface Scale {
  /** The distances between grid lines that read well, in rising order. Beyond the last come its multiples. */
  steps: number[];
  write(value: number): string;
}

export interface Chart {
  lines: { y: string; label: string }[];
  labels: { x: string; text: string }[];
  bars: { series: number; x: string; y: string; width: string; height: string; title: Words }[];
}

const percent = (share: number): string => `${Number((share * 100).toFixed(3))}%`;

export function barChart(names: Words[], columns: Column[], scale: Scale): Chart {
  const highest = Math.max(1, ...columns.flatMap(({ values }) => values.map((value) => value ?? 0)));
  const largest = scale.steps.at(-1) ?? 1;
  const step =
    scale.steps.find((each) => each * MOST_STEPS >= highest) ??
    largest * Math.ceil(highest / MOST_STEPS / largest);
  const stepCount = Math.ceil(highest / step);
  const top = step * stepCount;
  const width = BARS_SHARE / columns.length / names.length;
  const middleOf = (index: number): number => (index + 0.5) / columns.length;
  const labelEvery = Math.ceil(columns.length / MOST_LABELS);
  return {
    lines: Array.from({ length: stepCount + 1 }, (_each, index) => ({
      y: percent(1 - index / stepCount),
      label: index === 0 ? '0' : scale.write(index * step),
    })),
    labels: columns.flatMap(({ label }, index) =>
      index % labelEvery === Math.floor((labelEvery - 1) / 2)
        ? { x: percent(middleOf(index)), text: label }
        : [],
    ),
    bars: columns.flatMap(({ label, values }, index) =>
      values.flatMap((value, series) =>
        value
          ? {
              series,
              x: percent(middleOf(index) + (series - names.length / 2) * width),
              y: percent(1 - value / top),
              width: percent(width),
              height: percent(value / top),
              title: say('page-bar', { series: names[series] ?? '', week: label, value: scale.write(value) }),
            }
          : [],
      ),
    ),
  };
}
