import { InvalidArgumentError } from "commander";
import type { TakeoverWindow } from "../reorg/options.js";
import { AFTER_WINDOW, BEFORE_WINDOW } from "../reorg/turn.js";
import type { Output } from "./output.js";

export function windowOf(text: string): TakeoverWindow {
  const [, begin, end, missed] =
    /^([\d:]+)(?:[-,]([\d:]+)(?:,(abend|nextday|ask))?)?$/.exec(text) ?? [];
  if (begin) return { begin, end, missed: missed as TakeoverWindow["missed"] };
  throw new InvalidArgumentError(
    "Write it as 17:00, 17:00-17:15, or that with ,abend ,nextday or ,ask",
  );
}

/** A wait may last for hours, and without a terminal there is no progress line to show it. */
export function tellingOfWaits(
  output: Output,
  window: TakeoverWindow | undefined,
  onProgress = output.progress,
): Output["progress"] {
  if (!window) return onProgress;
  const untold = new Map([
    [BEFORE_WINDOW, `takeover waits for its window, which opens at ${window.begin}`],
    [AFTER_WINDOW, "the window was missed, so takeover waits for the operator"],
  ]);
  return (progress) => {
    const wait = untold.get(progress.phase);
    if (untold.delete(progress.phase)) output.note(`${wait}; Ctrl-C cancels the job`);
    onProgress(progress);
  };
}
