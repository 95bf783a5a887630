import { Autocomplete, Button } from "@mantine/core";
import { useState } from "react";
import { useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";

export const NO_CURSOR = { before: undefined, after: undefined, from: undefined };
const NO_FILTERS = { db: undefined, type: undefined, job: undefined, actor: undefined };

export function Filters({ actors }: { actors: readonly string[] }) {
  const { db, type, job, actor } = useParameters();
  const choices = useQuestion("eventChoices", { at: useMoment().at }).data;
  return (
    <>
      <Filter name="db" label="Database" width={120} value={db} choices={choices?.databases} />
      <Filter name="type" label="Type" width={210} value={type} choices={choices?.types} />
      <Filter name="job" label="Job" width={130} value={job} choices={choices?.jobs} />
      <Filter name="actor" label="Actor" width={120} value={actor} choices={actors} />
      <Button
        variant="default"
        disabled={!(db || type || job || actor)}
        onClick={() => setParameters({ ...NO_FILTERS, ...NO_CURSOR })}
      >
        Clear filters
      </Button>
    </>
  );
}

/** What is typed counts once it is chosen, entered or left, so that half a name starts no search. */
function Filter({
  name,
  label,
  width,
  value = "",
  choices = [],
}: {
  name: string;
  label: string;
  width: number;
  value: string | undefined;
  choices: readonly string[] | undefined;
}) {
  const [typed, setTyped] = useState<string>();
  const apply = (text = value) => {
    setTyped(undefined);
    if (text.trim() !== value) setParameters({ [name]: text.trim(), ...NO_CURSOR });
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        apply(typed);
      }}
    >
      <Autocomplete
        size="xs"
        w={width}
        aria-label={label}
        placeholder={`Any ${label.toLowerCase()}`}
        maxLength={256}
        data={[...choices]}
        // Until something is typed, every choice is offered.
        filter={typed === undefined ? ({ options }) => options : undefined}
        comboboxProps={{ width: "max-content", position: "bottom-start" }}
        value={typed ?? value}
        onChange={setTyped}
        // The library reports the choice first, and then its text as typed.
        onOptionSubmit={(text) => queueMicrotask(() => apply(text))}
        onBlur={() => apply(typed)}
      />
    </form>
  );
}
