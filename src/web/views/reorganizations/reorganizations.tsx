import { Button } from "@mantine/core";
import { IconPlayerPlay } from "@tabler/icons-react";
import { useState } from "react";
import { useQuestion } from "../../api/hooks.js";
import { useMoment } from "../../frame/moment.js";
import { WithDatabase } from "../../parts/database-choice.js";
import { Heading } from "../../parts/heading.js";
import { Failed } from "../../parts/states.js";
import { Finished } from "./finished.js";
import { useOpenJobs } from "./jobs.js";
import { LiveJob } from "./live.js";
import { Notices } from "./notices.js";
import { StartDialog } from "./start.js";
import "./reorganizations.css";

export function Reorganizations() {
  const [starting, setStarting] = useState(false);
  const [{ isNow, end }, open] = [useMoment(), useOpenJobs()];
  const jobs = open.data ?? [];
  const version = [end, ...jobs.map(({ job }) => job)].join();
  const finished = useQuestion("finishedReorganizations", {}, { version });
  const idle = open.data?.length === 0 ? "None is running. " : "";
  const note = `${idle}${isNow ? "" : "This view shows the present, not the moment above."}`;
  return (
    <WithDatabase>
      {(database) => (
        <>
          <Heading title="Reorganizations" note={note}>
            <Button leftSection={<IconPlayerPlay size={14} />} onClick={() => setStarting(true)}>
              Start a reorganization…
            </Button>
          </Heading>
          {starting && <StartDialog first={database.name} onClose={() => setStarting(false)} />}
          {open.error && <Failed error={open.error} retry={open.refetch} />}
          <Notices />
          {jobs.map((job) => (
            <LiveJob key={job.job} job={job} seenAt={open.dataUpdatedAt} />
          ))}
          <Finished asked={finished} />
        </>
      )}
    </WithDatabase>
  );
}
