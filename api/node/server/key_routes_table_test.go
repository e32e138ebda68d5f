package server_test

// keyEffect is what a route does to keys.
type keyEffect string

const (
	// creates and imports make a key from nothing.
	creates keyEffect = "creates"
	imports keyEffect = "imports"
	// changes keeps the key's secret.
	changes keyEffect = "changes"
	// renews gives the key a new secret, or makes a new key in its place.
	renews keyEffect = "renews"
)

// keyRoute is one way to write a customer key. In a path, {id} is the key. In a body,
// $key, $keyspace, $role and $hash stand for things of the organization's own.
type keyRoute struct {
	route  string
	effect keyEffect
	// body is a JSON object. For a form of the console or the portal, its members are typed into the form.
	body string
	// expiry is the member that sets an expiry, if the route has one. Its time is $time, $millis or $localTime.
	expiry string
	// noExpiry is the member that asks for no expiry.
	noExpiry string
}

const (
	nativeExpiry, nativeNoExpiry   = `"expires_at": "$time"`, `"expires_at": null`
	unkeyExpiry, unkeyNoExpiry     = `"expires": $millis`, `"expires": null`
	consoleExpiry, consoleNoExpiry = `"expires_at": "$localTime"`, `"expires_at": ""`
	orqNoExpiry                    = `"clear_expires_at": true`
)

// keyRoutes has every route that creates, imports, changes or renews a customer key. A further
// member replaces $more in a body. `keyledger keys import` sends its rows to POST /v1/keys/import.
var keyRoutes = []keyRoute{
	{"POST /v1/keys", creates, `{"name": "x" $more}`, nativeExpiry, nativeNoExpiry},
	{"POST /v1/keys", creates, `{"all_keyspaces": true $more}`, nativeExpiry, nativeNoExpiry},
	{"POST /v1/keys", creates, `{"enabled": false $more}`, nativeExpiry, nativeNoExpiry},
	{"POST /v1/keys/import", imports, `{"keys": [{"hash": "$hash" $more}]}`, nativeExpiry, nativeNoExpiry},
	{"POST /v1/keys/import", imports, `{"keys": [{"hash": "$hash", "all_keyspaces": true, "enabled": false $more}]}`, nativeExpiry, nativeNoExpiry},
	{"POST /v1/keys/import", imports, `{"keys": [{"hash": "$hash", "created_at": "2020-01-01T00:00:00Z" $more}]}`, nativeExpiry, nativeNoExpiry},
	{"PATCH /v1/keys/{id}", changes, `{"name": "changed" $more}`, nativeExpiry, nativeNoExpiry},
	{route: "POST /v1/keys/{id}/credits", effect: changes, body: `{"set": 100}`},
	{route: "POST /v1/keys/{id}/rotate", effect: renews, body: `{"overlap_seconds": 31536000}`},

	{"POST /v1/portal/keys", creates, `{"name": "x" $more}`, nativeExpiry, nativeNoExpiry},
	{route: "POST /v1/portal/keys/{id}/rotate", effect: renews, body: `{"overlap_seconds": 31536000}`},
	{"FORM /portal/keys/new", creates, `{"name": "x" $more}`, consoleExpiry, consoleNoExpiry},
	{route: "FORM /portal/keys/{id}/rotate", effect: renews, body: `{"overlap_seconds": "31536000"}`},

	{"POST /v2/keys.createKey", creates, `{"apiId": "$keyspace" $more}`, unkeyExpiry, unkeyNoExpiry},
	{"POST /v2/keys.migrateKeys", imports, `{"apiId": "$keyspace", "migrationId": "old", "keys": [{"hash": "$hash" $more}]}`, unkeyExpiry, unkeyNoExpiry},
	{"POST /v2/keys.updateKey", changes, `{"keyId": "$key", "name": null, "meta": null, "roles": [], "ratelimits": [] $more}`, unkeyExpiry, unkeyNoExpiry},
	{route: "POST /v2/keys.rerollKey", effect: renews, body: `{"keyId": "$key", "expiration": null}`},
	{route: "POST /v2/keys.rerollKey", effect: renews, body: `{"keyId": "$key", "expiration": 31536000000}`},
	{route: "POST /v2/keys.updateCredits", effect: changes, body: `{"keyId": "$key", "operation": "set", "value": 100}`},
	{route: "POST /v2/keys.addPermissions", effect: changes, body: `{"keyId": "$key", "permissions": ["other"]}`},
	{route: "POST /v2/keys.setPermissions", effect: changes, body: `{"keyId": "$key", "permissions": ["other"]}`},
	{route: "POST /v2/keys.removePermissions", effect: changes, body: `{"keyId": "$key", "permissions": ["own"]}`},
	{route: "POST /v2/keys.addRoles", effect: changes, body: `{"keyId": "$key", "roles": ["$role"]}`},
	{route: "POST /v2/keys.setRoles", effect: changes, body: `{"keyId": "$key", "roles": ["$role"]}`},
	{route: "POST /v2/keys.removeRoles", effect: changes, body: `{"keyId": "$key", "roles": ["own"]}`},

	{"POST /v1/auth/api-keys", creates, `{"name": "x" $more}`, nativeExpiry, nativeNoExpiry},
	{"POST /v1/auth/api-keys/{id}/actions/rotate", renews, `{"revoke_at": null $more}`, nativeExpiry, nativeNoExpiry},

	{route: "POST /v1/organizations/api_keys/{id}", effect: changes, body: `{"name": "changed", "status": "active"}`},

	{"POST /v2/api-keys", creates, `{"name": "x" $more}`, nativeExpiry, nativeNoExpiry},
	{"POST /v2/api-keys", creates, `{"name": "x", "project_scope": {"single": {"project_id": "$keyspace"}} $more}`, nativeExpiry, nativeNoExpiry},
	{"PATCH /v2/api-keys/{id}", changes, `{"name": "changed", "permission_mode": "PERMISSION_MODE_ALL" $more}`, nativeExpiry, orqNoExpiry},
	{"POST /orq/rest/v2/api-keys", creates, `{"name": "x" $more}`, nativeExpiry, nativeNoExpiry},
	{"PATCH /orq/rest/v2/api-keys/{id}", changes, `{"name": "changed" $more}`, nativeExpiry, orqNoExpiry},

	{"FORM /console/keys/new", creates, `{"name": "x" $more}`, consoleExpiry, consoleNoExpiry},
	{"FORM /console/keys/{id}/edit", changes, `{"name": "changed" $more}`, consoleExpiry, consoleNoExpiry},
	{route: "FORM /console/keys/{id}/rotate", effect: renews, body: `{}`},
	{route: "FORM /console/keys/{id}/enable", effect: changes, body: `{}`},
}

// rootKeyRoutes create, change or rotate a root key. tryToObtainALooserRootKey tries each.
var rootKeyRoutes = []string{"POST /v1/root-keys", "PATCH /v1/root-keys/{id}", "POST /v1/root-keys/{id}/rotate"}

// routesThatGiveNoAccess read keys, settle their charges, or only take access away. Lumenfall's API has only a list.
var routesThatGiveNoAccess = []string{
	"POST /v1/keys/settle", "POST /v1/keys/lookup", "POST /v1/keys/lookup-many", "POST /v1/keys/{id}/reveal",
	"POST /v1/keys/revoke", "POST /v1/keys/{id}/revoke", "POST /v1/keys/{id}/erase", "POST /v1/keys/{id}/end-overlap",
	"POST /v1/portal/keys/{id}/revoke", "FORM /portal/keys/{id}/revoke",
	"POST /v2/keys.getKey", "POST /v2/keys.whoami", "POST /v2/keys.deleteKey",
	"POST /v1/root-keys/lookup-many", "POST /v1/root-keys/{id}/revoke", "POST /v1/root-keys/{id}/end-overlap",
	"DELETE /v1/auth/api-keys/{id}", "DELETE /v2/api-keys/{id}", "DELETE /orq/rest/v2/api-keys/{id}",
	"FORM /console/keys/{id}/reveal", "FORM /console/keys/{id}/disable", "FORM /console/keys/{id}/revoke", "FORM /console/keys/{id}/end-overlap",
}
