// A form made from a JSON Schema. It knows no field by name: the schema says what the account gets.

// element takes users' text only as a child or a property, so that it never becomes markup.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function control(property, value) {
  switch (property["x-widget"]) {
    case "checkbox":
      return element("input", { type: "checkbox", checked: value === true });
    case "textarea":
      return element("textarea", { rows: 4, value: value ?? "" });
    case "select":
      return element("select", {}, ...property.enum.map((option) => element("option", { selected: option === value }, option)));
    default:
      return element("input", { type: property["x-widget"], value: value ?? "" });
  }
}

function read(input) {
  if (input.type === "checkbox") return input.checked;
  return input.type === "number" ? input.valueAsNumber : input.value;
}

// buildForm returns the form's rows, and a function that gives the attributes to send. For stored
// values those are only the changed ones, so that saving does not undo someone else's edit.
export function buildForm(schema, values, editable) {
  const rows = [];
  const initial = new Map();
  for (const [name, property] of Object.entries(schema.properties)) {
    const input = control(property, values?.[name]);
    input.name = name;
    if (input.type === "hidden") {
      rows.push(input);
      continue;
    }
    input.required = schema.required?.includes(name) ?? false;
    input.disabled = !editable || property.readOnly === true;
    if (!input.disabled) initial.set(input, read(input));
    const label = element("span", {}, property["x-label"]);
    if (editable && property["x-access-restricted"]) label.append(element("span", { className: "badge" }, "restricted"));
    rows.push(element("label", {}, label, input));
  }
  const changed = (input) => !values || read(input) !== initial.get(input);
  const changes = () => Object.fromEntries([...initial.keys()].filter(changed).map((input) => [input.name, read(input)]));
  return { rows, changes };
}
