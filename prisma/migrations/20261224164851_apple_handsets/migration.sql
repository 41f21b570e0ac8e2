-- A tenant that never edited its table follows the entries that are shipped. It keeps those of the first release.
INSERT INTO "handsets" ("tenant_id", "id", "name", "user_agent", "targets")
SELECT t."id", entry.*
FROM "tenants" t, (VALUES
  ('generic-android', 'Android', 'Android', ARRAY['mxmf', 'smf']),
  ('generic-symbian', 'Symbian', 'Symbian', ARRAY['sp-midi', 'gm-lite']),
  ('generic-j-phone', 'J-PHONE network', 'J-PHONE/', ARRAY['smaf-ma2']),
  ('generic-softbank', 'SoftBank network', 'SoftBank/', ARRAY['smaf-ma3', 'smaf-ma2']),
  ('generic-kddi', 'au network', 'KDDI-', ARRAY['smaf-ma3', 'smaf-ma2'])
) entry
WHERE t."id" NOT IN (SELECT "tenant_id" FROM "handset_tables");

INSERT INTO "handsets" ("tenant_id", "id", "name", "user_agent", "targets")
SELECT t."id", entry.*
FROM "tenants" t, (VALUES
  ('generic-iphone', 'iPhone', 'iPhone', ARRAY['m4r']),
  ('generic-ipad', 'iPad', 'iPad', ARRAY['m4r'])
) entry;

INSERT INTO "handset_tables" ("tenant_id", "version")
SELECT "id", 1 FROM "tenants"
ON CONFLICT ("tenant_id") DO UPDATE SET "version" = "handset_tables"."version" + 1;
