import { Button } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";
import { useIsMutating, useMutation } from "@tanstack/react-query";
import { post } from "../../api/http.js";
import { confirm } from "../../parts/confirm.js";
import { count } from "../../parts/format.js";
import { Failed } from "../../parts/states.js";

const WORKLOAD = { updates: 2000, rate: 200, seed: 1 };

/** It is an ordinary request, so the server stops it when the page goes. */
export function TestWorkload({ db }: { db: string }) {
  const mutationKey = ["workload", db];
  const { mutate, error } = useMutation({
    mutationKey,
    mutationFn: () => post(`/databases/${db}/workload`, WORKLOAD),
  });
  const running = useIsMutating({ mutationKey }) > 0;
  const confirmation = {
    title: `Change the data in ${db}?`,
    body: `This makes ${count(WORKLOAD.updates)} random inserts, replaces and deletes in ${db}, over about ${WORKLOAD.updates / WORKLOAD.rate} seconds, so that the job has something to capture. They are real updates, and stay even if the job is cancelled. Use it only on test data.`,
    action: "Change the data",
    danger: true,
  };
  return (
    <>
      <Button
        variant="default"
        leftSection={<IconAlertTriangle size={14} />}
        disabled={running}
        onClick={async () => (await confirm(confirmation)) && mutate()}
      >
        {running ? "The workload is changing data" : "Test workload (changes data)…"}
      </Button>
      {error && <Failed error={error} />}
    </>
  );
}
