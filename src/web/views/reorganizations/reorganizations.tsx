import { Heading } from "../../parts/heading.js";

export function Reorganizations() {
  return <Heading title="Reorganizations" />;
}
