// What the headers of users files mean. All are in snake_case.
import { ENTITY_COLUMNS } from "../columns.js";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** "costcenter" and "cost_center" are one header. */
export const squashed = (name: string): string => name.replaceAll("_", "");

/** The names that people sign in with come first, since a mailbox may be shared. */
export const ADDRESS_COLUMNS: readonly string[] = words(`
  user_name user_principal_name upn login okta_username sign_in_name
  email email_address mail work_email work_email_address business_email company_email primary_email user_email
  email_primary_work primary_work_email email_work public_primary_work_email_address user
`);

/** Further addresses of the same person at work. A cell may hold several. */
export const ALIAS_COLUMNS: readonly string[] = words(`
  proxy_addresses alias aliases email_alias email_aliases previous_email former_email old_email
`);

export const ROLE_COLUMNS = {
  id: words("user_id object_id okta_user_id id employee_id employee_number worker_id"),
  display: words("display_name full_name name user_full_name employee_name preferred_name worker"),
  first: words("first_name given_name"),
  last: words("last_name surname family_name"),
  enabled: words("account_enabled enabled active okta_user_status account_status user_status status"),
  blocked: words("block_credential suspended disabled"),
  percent: words(`
    percent share_percent percentage share split split_percent allocation allocation_percent pct
  `),
  ...ENTITY_COLUMNS,
} as const;

export type Role = keyof typeof ROLE_COLUMNS;

const anyWord = (text: string): RegExp => new RegExp(`(^|_)(${words(text).join("|")})\\d*(_|$)`);

/** "Home Department" and "Mobile Team" are entities, whatever their other word suggests. */
const ORGANISATIONAL =
  /(^|_)(department|dept|cost_?cent(er|re)|team|division|unit|project|squad|organi[sz]ation)(_(id|code|name|number))?$/;

const PERSONAL = anyWord(`
  \\w*phones? mobile cell tel telefon\\w* fax pager address(es)? street\\w* postal\\w* postcode zip\\w* e?mails?
  salary wages? pay payroll_number compensation bonus gehalt iban bank ssn social_security national_id passport tax_id
  birth\\w* dob age gender sex ethnicity race religion marital nationality citizenship disability veteran pronouns
  emergency photo middle_name nick_?name legal_name maiden_name initials honorific consent
`);

const TECHNICAL = anyWord(`
  password\\w* token secret mfa 2sv guid sid immutable_id external_id on_premises fte
  created creation modified updated deleted deletion activated last_(login|logon|sign_in) timestamp date dirsync\\w* synced
  status_changed type_id credentials href
`);

export type Unfit = "personal" | "technical";

/** Why a column is no entity unless it is asked for. */
export function unfitByName(name: string): Unfit | undefined {
  // Cost is often grouped by manager, who is known by an address.
  if (ORGANISATIONAL.test(name) || /^(manager|supervisor|owner|lead)_e?_?mail/.test(name)) return undefined;
  if (PERSONAL.test(name)) return "personal";
  return TECHNICAL.test(name) ? "technical" : undefined;
}

const PHONE = /^\+\d[\d ()./-]{7,}$/;
const MOMENT = /^\d+[-/.]\d+[-/.]\d+[ T]\d\d?:\d\d/;

/** The same for a header in another language, by what the column holds. */
export function unfitByCells(texts: readonly string[]): Unfit | undefined {
  const most = (pattern: RegExp): boolean =>
    texts.filter((text) => pattern.test(text)).length * 2 > texts.length;
  if (most(PHONE)) return "personal";
  return most(MOMENT) ? "technical" : undefined;
}

export interface Download {
  readonly name: string;
  /** Any two of these tell it from a file that someone has made. */
  readonly marks: readonly string[];
  /** Its other columns that are no entities, beyond `PROFILE`. */
  readonly extras: readonly string[];
}

/** In a file that someone has made these are meant as entities. A download has them unasked. */
export const PROFILE: readonly string[] = words(`
  title job_title business_title city state state_or_province country country_region country_code office
  office_location location company company_name manager manager_id manager_email manager_name user_type employee_type
  preferred_language locale timezone
`);

const download = (name: string, marks: string, extras = ""): Download => ({
  name,
  marks: words(marks).map(squashed),
  extras: words(extras).map(squashed),
});

export const DOWNLOADS: readonly Download[] = [
  download(
    "Microsoft 365",
    "block_credential dir_sync_enabled licenses when_created last_dirsync_time strong_password_required",
    "usage_location license_assignment_details",
  ),
  download(
    "Entra ID",
    `account_enabled usage_location creation_type directory_synced invitation_state identity_issuer created_date_time
    on_premises_sync_enabled identities external_user_state`,
    "assigned_licenses assigned_plans provisioned_plans authorization_info is_management_restricted",
  ),
  download(
    "Okta",
    "okta_username okta_user_status okta_user_id user_fullname second_email employee_number profile_url status_changed password_changed",
    "auth_source authentication_source",
  ),
  download(
    "Google Workspace",
    `org_unit_path recovery_email password_hash_function last_sign_in email_usage change_password_at_next_sign_in
    employee_title`,
    `building_id floor_name floor_section drive_usage photos_usage storage_limit storage_used total_storage licenses
    new_licenses new_status advanced_protection_program_enrollment gemini_limit_status gemini_last_usage`,
  ),
  download(
    "Workday",
    "worker email_primary_work supervisory_organization worker_type time_type job_profile management_level",
    "position position_id job_family worker_status active_status on_leave scheduled_weekly_hours grade",
  ),
];
