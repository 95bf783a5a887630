import { Heading } from "../../parts/heading.js";

export function Simulation() {
  return <Heading title="Simulation" />;
}
