import { Heading } from "../../parts/heading.js";

export function Overview() {
  return <Heading title="Overview" />;
}
