package console

import (
	"io/fs"
	"net/http"

	"github.com/keyledger/keyledger/domain"
)

func (c *console) registerRoutes() {
	staticFiles, _ := fs.Sub(embeddedFiles, "static") // Sub fails only for a malformed directory name.
	c.mux.HandleFunc("GET /console/static/{name}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, staticFiles, r.PathValue("name"))
	})

	c.mux.Handle("GET /console/sign-in", c.httpHandler(signIn))
	c.mux.Handle("POST /console/sign-in", c.httpHandler(signIn))
	c.mux.Handle("POST /console/sign-out", c.httpHandler(signOut))

	c.mux.Handle("/console/", c.httpHandler(requireSession(pageNotFound)))
	c.handlePage("", redirectToStartPage)
	c.handlePage("/{$}", redirectToStartPage)
	c.handlePage("/overview", showOverview)

	for _, pages := range []keyPages{customerKeyPages(c.Service), rootKeyPages(c.Service)} {
		c.handleForm(pages.path, pages.list)
		c.handleForm(pages.path+"/new", pages.create)
		c.handlePage(pages.path+"/{id}", pages.show)
		c.handleForm(pages.path+"/{id}/edit", pages.withWritableKey(pages.edit))
		c.handleForm(pages.path+"/{id}/rotate", pages.withWritableKey(pages.rotate))
		c.handleForm(pages.path+"/{id}/end-overlap", pages.withWritableKey(pages.endOverlap))
		c.handleForm(pages.path+"/{id}/disable", pages.withWritableKey(pages.disable))
		c.handleForm(pages.path+"/{id}/enable", pages.withWritableKey(pages.enable))
		c.handleForm(pages.path+"/{id}/revoke", pages.withWritableKey(pages.revoke))
	}
	c.handleForm("/keys/{id}/reveal", revealKey)
	c.handleForm("/keys/past", listPastKeys)
	c.handleForm("/leak", findLeakedKey)

	c.handleForm("/owners", listOwners)
	c.handleForm("/owners/new", createOwner)
	c.handlePage("/owners/{id}", showOwner)
	c.handleForm("/owners/{id}/edit", withWritableOwner(editOwner))
	c.handleForm("/owners/{id}/disable", withWritableOwner(disableOwner))
	c.handleForm("/owners/{id}/enable", withWritableOwner(enableOwner))
	c.handleForm("/owners/{id}/delete", withWritableOwner(deleteOwner))
	c.handleForm("/owners/{id}/erase", eraseDeletedOwner)
	c.handleForm("/owners/{id}/revoke", revokeOwnerKeys)
	c.handleForm("/owners/{id}/plan", withWritableOwner(changeOwnerPlan))
	c.handleForm("/owners/{id}/add-credits", withOwnerBalance(addOwnerCredits))
	c.handleForm("/owners/{id}/set-balance", withOwnerBalance(setOwnerBalance))
	c.handleForm("/owners/{id}/own-credits", withWritableOwner(editOwnCredits))
	c.handleForm("/owners/{id}/remove-credits", withWritableOwner(removeOwnCredits))

	c.handlePage("/plans", listPlans)
	c.handleForm("/plans/new", createPlan)
	c.handlePage("/plans/{id}", showPlan)
	c.handleForm("/plans/{id}/edit", withWritablePlan(editPlan))
	c.handleForm("/plans/{id}/delete", withWritablePlan(deletePlan))

	c.handlePage("/keyspaces", listKeyspaces)
	c.handleForm("/keyspaces/new", createKeyspace)
	c.handlePage("/keyspaces/{id}", showKeyspace)
	c.handleForm("/keyspaces/{id}/edit", withWritableKeyspace(editKeyspace))
	c.handleForm("/keyspaces/{id}/policy", withWritableKeyspace(editPolicy))
	c.handleForm("/keyspaces/{id}/delete", withWritableKeyspace(deleteKeyspace))

	c.handlePage("/roles", listRoles)
	c.handleForm("/roles/new", createRole)
	c.handleForm("/roles/{id}/edit", withWritableRole(editRole))
	c.handleForm("/roles/{id}/delete", withWritableRole(deleteRole))

	c.handlePage("/webhooks", listWebhooks)
	c.handleForm("/webhooks/new", createWebhook)
	c.handlePage("/webhooks/{id}", showWebhook)
	c.handleForm("/webhooks/{id}/edit", withWritableWebhook(editWebhook))
	c.handleForm("/webhooks/{id}/rotate", withWritableWebhook(rotateWebhook))
	c.handleForm("/webhooks/{id}/replay", withWritableWebhook(replayWebhook))
	c.handleForm("/webhooks/{id}/disable", withWritableWebhook(disableWebhook))
	c.handleForm("/webhooks/{id}/enable", withWritableWebhook(enableWebhook))
	c.handleForm("/webhooks/{id}/delete", withWritableWebhook(deleteWebhook))

	c.handleForm("/events", listEvents)
	c.handlePage("/events/feed", streamEvents)
}

// handlePage serves GET requests from signed-in users at a path under /console.
func (c *console) handlePage(path string, handler pageHandler) {
	c.mux.Handle("GET "+consoleURL+path, c.httpHandler(requireSession(handler)))
}

// handleForm is like handlePage, but also sends POST requests to the handler.
func (c *console) handleForm(path string, handler pageHandler) {
	c.handlePage(path, handler)
	c.mux.Handle("POST "+consoleURL+path, c.httpHandler(requireSession(handler)))
}

func pageNotFound(*pageRequest) error {
	return domain.Errorf(domain.NotFound, "", "the console has no such page")
}
