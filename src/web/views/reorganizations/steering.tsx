/** What an operator can tell a job. Each order is confirmed. */
import { Button, Group, NumberInput, type NumberInputProps } from "@mantine/core";
import { useState } from "react";
import type { Instruction } from "../../../reorg/control.js";
import { post } from "../../api/http.js";
import { type OpenJob, scopeOf, startRun, type useOrders } from "./jobs.js";

interface Props {
  job: OpenJob;
  give: ReturnType<typeof useOrders>["give"];
}

const steer = (job: string, instruction: Instruction) => () =>
  post(`/reorganizations/${job}/steer`, { instruction });

export const PercentInput = (props: NumberInputProps) => (
  <NumberInput
    min={0}
    max={100}
    step={10}
    suffix="%"
    allowDecimal={false}
    allowNegative={false}
    clampBehavior="strict"
    {...props}
  />
);

export function Steering({ job: status, give }: Props) {
  const { job, db, awaitsReply, waitingFor, throttlePercent } = status;
  const waiting = waitingFor === "window" || waitingFor === "reply";
  const when = throttlePercent === 100 ? "Once the job is no longer paused and" : "As soon as";
  const takeover = {
    title: `Let ${job} take over?`,
    body: `${when} the shadow is level, writers are held and it replaces the data sets of ${scopeOf(status)}. After that the job cannot be cancelled.`,
    action: "Take over",
  };
  const cancel = {
    title: `Cancel ${job}?`,
    body: `The shadow is thrown away. ${db} stays as it is, with every update made meanwhile.`,
    action: "Cancel the job",
    danger: true,
  };
  return (
    <>
      {(awaitsReply || waiting) && (
        <Button onClick={() => give(takeover, steer(job, { action: "takeover" }))}>
          Take over…
        </Button>
      )}
      <Button variant="default" onClick={() => give(cancel, steer(job, { action: "cancel" }))}>
        Cancel…
      </Button>
    </>
  );
}

export function Throttle({ job: { job, throttlePercent = 0 }, give }: Props) {
  const [typed, setTyped] = useState<number | string>();
  const percent = typed ?? throttlePercent;
  async function submit() {
    if (typeof percent !== "number") return;
    const body =
      percent === 100
        ? "The job pauses. Updates go on, and are still captured."
        : `The building of the shadow idles for ${percent}% of its time.`;
    const confirmation = { title: `Throttle ${job} to ${percent}%?`, body, action: "Throttle" };
    await give(confirmation, steer(job, { action: "throttle", percent }));
    setTyped(undefined);
  }
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void submit();
      }}
    >
      <Group gap={6}>
        <PercentInput
          aria-label="New throttle"
          w={76}
          required
          value={percent}
          onChange={setTyped}
        />
        <Button type="submit" variant="default">
          Throttle…
        </Button>
      </Group>
    </form>
  );
}

export function Restarting({ job: { job, db }, give }: Props) {
  const run = (backOut: boolean) => () =>
    startRun({ operation: "restartReorganization", given: { db, backOut } });
  const others = `This applies to every delayed or interrupted job of ${db} and its relatives.`;
  const restart = {
    title: `Restart ${job}?`,
    body: `If its shadow had been built, it is built again and takes over. Otherwise the job is cleared. ${others}`,
    action: "Restart",
  };
  const backOut = {
    title: `Back out ${job}?`,
    body: `The job is cleared and the original stays the database, unless it has taken over already. ${others}`,
    action: "Back out",
    danger: true,
  };
  return (
    <>
      <Button onClick={() => give(restart, run(false))}>Restart…</Button>
      <Button variant="default" onClick={() => give(backOut, run(true))}>
        Back out…
      </Button>
    </>
  );
}
