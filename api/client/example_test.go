package client_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"os"
	"time"

	"github.com/keyledger/keyledger/api/client"
)

// fromEnv returns a client that is configured by the variables that `eval "$(keyledger env)"` sets.
func fromEnv() *client.Client {
	c, err := client.New(os.Getenv("KEYLEDGER_URL"), os.Getenv("KEYLEDGER_ROOT_KEY"))
	if err != nil {
		log.Fatal(err)
	}
	return c
}

func Example() {
	c, ctx := fromEnv(), context.Background()
	key, err := c.Keys.Create(ctx, client.NewKey{Name: "Production", OwnerID: "user_42"})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := c.Keys.Verify(ctx, key.Secret, client.Needs{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Code, verdict.OwnerID)
	for key, err := range c.Keys.List(ctx, client.KeyFilter{OwnerIDs: []string{"user_42"}}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(key.Name, key.Status)
	}
}

func ExampleClient_Guard() {
	files := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		verdict, _ := client.VerdictFrom(r.Context())
		fmt.Fprintln(w, "the files of", verdict.OwnerID)
	})
	guard := fromEnv().Guard(client.Needs{Permissions: "files:read"})
	http.Handle("/files/", guard(files))
}

func ExampleEvents_Follow() {
	for event, err := range fromEnv().Events.Follow(context.Background(), client.EventFilter{Types: []string{"key.revoked"}}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(event.Position, event.Subject)
	}
}

func ExampleField() {
	body, _ := json.Marshal(client.KeyChange{Name: client.Set("Staging"), ExpiresAt: client.Clear[time.Time]()})
	fmt.Println(string(body))
	// Output: {"name":"Staging","expires_at":null}
}

func ExampleWithCache() {
	c, err := client.New(os.Getenv("KEYLEDGER_URL"), os.Getenv("KEYLEDGER_ROOT_KEY"), client.WithCache())
	if err != nil {
		log.Fatal(err)
	}
	// Close reports the last uses, and keeps revokes from waiting for this process.
	defer c.Close()

	guarded := c.Guard(client.Needs{})(http.FileServer(http.Dir("files")))
	server := &http.Server{Addr: "127.0.0.1:3000", Handler: guarded, ReadHeaderTimeout: time.Minute}
	log.Print(server.ListenAndServe())
}
