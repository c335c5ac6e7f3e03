// Synthetic files in the shapes of the common downloads. No store is needed to read them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { storedNames } from "../../../../src/charge/payers/directory/file/entity-names.js";
import { filePeriods } from "../../../../src/charge/payers/directory/file/file-periods.js";
import { readingOf } from "../../../../src/charge/payers/directory/file/reading.js";
import { readUsersFile } from "../../../../src/charge/payers/directory/file/users-file.js";
import {
  costWarnings,
  staleWarnings,
  valueWarnings,
} from "../../../../src/charge/payers/directory/file/warnings.js";
import { workbook } from "../../../base/files/workbook.js";
import { useWorlds } from "../../../support/world.js";

const folder = useWorlds().newFolder();

async function read(content: string | Uint8Array, options = {}) {
  const [path, warnings] = [join(folder, "users"), []];
  writeFileSync(path, typeof content === "string" ? `${content}\n` : content);
  const file = await readUsersFile(path, options, (text) => warnings.push(text));
  return {
    file,
    warnings,
    ...readingOf(file),
    names: file.users.map(({ names }) => names),
    entities: [...storedNames(file, []).values()],
  };
}

/** One row, in which each column that is not given holds "x". */
function row(headers: string, cells: Record<string, string>) {
  const all = [...Object.keys(cells), ...headers.split(",")];
  return `${all}\n${all.map((header) => cells[header] ?? "x")}`;
}

const [A, B] = ["a@example.com", "b@example.com"];

test.each([
  ["Okta", "profile.email,profile.department,profile.costCenter"],
  ["Microsoft Graph", "mail,department,employeeOrgData.costCenter"],
  [
    "SCIM",
    `userName,${["department", "costCenter"].map((name) => `urn:ietf:params:scim:schemas:extension:enterprise:2.0:User:${name}`)}`,
  ],
])("the paths of %s's API are read as plain headers", async (_, header) => {
  for (const options of [{}, { entities: header.split(",").slice(1) }]) {
    const { names, entities } = await read(`${header}\n${A},Sales,0410`, options);
    expect([names, entities]).toEqual([[[A]], ["department", "cost_center"]]);
  }
});

test("what Okta's API says of an account is no entity", async () => {
  const others =
    "id,status,created,statusChanged,passwordChanged,type.id,credentials.provider.type,_links.self.href";
  const profile = "profile.firstName,profile.mobilePhone,profile.title,profile.status,profile.department";
  const { entities, ignored_columns } = await read(row(`${others},${profile}`, { "profile.login": A }), {
    ignore: ["profile.status"],
  });
  expect(entities).toEqual(["department"]);
  expect(ignored_columns).toContainEqual({ column: "mobilePhone", reason: "personal" });
});

test("a code that is guarded against a spreadsheet is that code, and an apostrophe in a name stays", async () => {
  const cells = ["0410", '="0410"', '"=""0410"""', "'0410", "'=Lab", "'t Hooft Lab", "'90s"];
  const { file } = await read(
    `Email,Team\n${cells.map((cell, n) => `u${n}@example.com,${cell}`).join("\n")}`,
  );
  expect(file.users.map(({ lines }) => lines[0].value)).toEqual([
    ...["0410", "0410", "0410", "0410"],
    ...["=Lab", "'t Hooft Lab", "'90s"],
  ]);
});

test.each([
  [
    "Entra ID",
    { mail: B, userPrincipalName: A, alternateEmailAddress: "home@example.org" },
    "department,jobTitle,accountEnabled,usageLocation,streetAddress,city,mobilePhone,ageGroup,companyName,onPremisesSamAccountName",
    [A, B],
    ["department"],
  ],
  [
    "Microsoft 365",
    { "User principal name": A, "Proxy addresses": `SMTP:${A}+smtp:${B}+SIP:c@example.com` },
    "Block credential,Department,Licenses,Country/Region,Fax,Office,Object Id,Password never expires,When created,Project",
    [A, B],
    ["department", "project"],
  ],
  [
    "Okta",
    { User: "00u7", "Okta username": A, "Primary email": B },
    "Okta user status,Department",
    [A, B],
    ["department"],
  ],
  [
    "Okta",
    { login: A, secondEmail: "home@example.org" },
    "employeeNumber,title,manager,costCenter,businessUnit",
    [A],
    ["cost_center", "business_unit"],
  ],
  [
    "Google Workspace",
    { "Email Address [Required]": A, "Recovery Email": "home@example.org" },
    "Password [Required],Org Unit Path [Required],Recovery Phone [MUST BE IN THE E.164 FORMAT],Home Address,Employee Title,Manager Email,Floor Name,Cost Center",
    [A],
    ["org_unit_path", "cost_center"],
  ],
  [
    "Workday",
    { "Email - Primary Work": A },
    "Worker,Supervisory Organization,Hire Date,Total Base Pay,Job Profile",
    [A],
    ["supervisory_organization"],
  ],
  [
    null,
    { Email: A, Handy: "+49 151 0000000" },
    "Country,Manager,Home Department,Mobile Team,Salary,Date of Birth,Private E-Mail,Phone2",
    [A],
    ["country", "manager", "home_department", "mobile_team"],
  ],
])(
  "a file from %s gives its addresses and only its entities",
  async (download, cells, headers, names, entities) => {
    expect(await read(row(headers, cells))).toMatchObject({
      download,
      names: [names],
      entities,
      warnings: [],
    });
  },
);

test("every column is reported as used or ignored, and --entities lets a personal one in", async () => {
  const People = [
    ["Email", "Team", "Salary", "Created", "Name"],
    [A, "Red", "1", "2", "Analyst"],
  ];
  const { file, ...reading } = await read(workbook({ Notes: [["About"]], People }));
  expect(reading).toMatchObject({
    sheet: "People",
    used_columns: [
      { column: "Email", use: "user" },
      { column: "Team", use: "entity" },
      { column: "Name", use: "name" },
    ],
    ignored_columns: [
      { column: "Salary", reason: "personal" },
      { column: "Created", reason: "technical" },
    ],
  });
  expect(staleWarnings(file, ["salary", "team"], false)).toEqual([
    expect.stringContaining('forget --entity salary"'),
  ]);
  expect((await read(workbook({ People }), { entities: ["Salary"] })).entities).toEqual(["salary"]);
  await expect(read(`Email,Salary\n${A},1`)).rejects.toThrow('with --entities among "Salary"');
});

test("an entity name joins the spelling that is in use", async () => {
  const { file } = await read(row("costCenter,BusinessUnit,subTeam", { Email: A }));
  expect([...storedNames(file, ["business_unit", "costcenter"]).values()]).toEqual([
    "costcenter",
    "business_unit",
    "subteam",
  ]);
});

test("a row needs one name, which may hold spaces; a service principal keeps no contact's address", async () => {
  const robot = "00000000-0000-4000-8000-000000000001";
  const rows = [`${A},,X`, `,${B},X`, "Nightly Load,,X", `${robot},c@example.com,X`, ",,X", "n/a,,X"];
  const { file, names, warnings } = await read(`Login,Mail,Team\n${rows.join("\n")}`);
  expect(names).toEqual([[A], [B], ["nightly load"], [robot]]);
  expect(warnings).toEqual([expect.stringMatching(/line 6.* 2 rows without an address/)]);
  expect(costWarnings(file, new Set(names.flat()), new Map([[A, [A]]]))).toEqual([
    expect.stringContaining('"nightly load"'),
  ]);
});

test("a column that differs in nearly every row is warned of, unless it was asked for", async () => {
  const rows = Array.from({ length: 10 }, (_, n) => `u${n}@example.com,T${n % 5},D${n}`);
  const { file } = await read(`Email,Team,Desk\n${rows.join("\n")}`);
  expect(valueWarnings(file, false)).toEqual([expect.stringContaining("its own desk (10 values)")]);
  expect(valueWarnings(file, true)).toEqual([]);
});

test("Date From and Date To are dates, in the order asked for", async () => {
  const { file } = await read(`Email,Team,Date From,Date To\n${A},Red,01/02/2026,03/04/2026`, {
    dateOrder: "dmy",
  });
  expect(file.users[0].lines).toMatchObject([{ entityName: "team", start: "2026-02-01", end: "2026-04-03" }]);
});

test("percents that miss 100 only by rounding are made whole, and shares across columns are refused", async () => {
  const split = async (...percents: string[]) => {
    const { file } = await read(
      `Email,Team,%\n${percents.map((percent, n) => `${A},T${n},${percent}`).join("\n")}`,
    );
    return filePeriods(file.sheet, file.users[0].lines, null).undated.map(({ percent }) => percent);
  };
  for (const third of ["33.33", "33.3333333333333%"])
    expect(await split(third, third, third)).toEqual(["33.3334", "33.3333", "33.3333"]);
  expect(await split("33.333333", "66.666666")).toEqual(["66.6667", "33.3333"]);
  await expect(split("33", "33", "33")).rejects.toThrow("sum to 99");
  await expect(split("60", "39.99")).rejects.toThrow("sum to 99.99");
  for (const shares of ["70%,30%", "70,30", "0.7,0.3"])
    await expect(read(`Email,Legal,Ops\n${A},${shares}`)).rejects.toThrow(
      /"Legal", "Ops".* a row for each department/,
    );
});
