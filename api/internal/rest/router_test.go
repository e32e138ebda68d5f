package rest

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
)

func TestAnUnmatchedRequestIsCountedWithTheStatusThatItGets(t *testing.T) {
	var counted []int
	router := &Router{OnError: func(status int) { counted = append(counted, status) }}
	api := NewAPI(router, "test", func(problem Problem) (int, string) { return problem.Status, problem.Message })
	HandleRaw[struct{}, string](api, NewRoute("GET /greeting", "Read the greeting"), http.NotFound)

	for path, want := range map[string]int{"/greeting": http.StatusMethodNotAllowed, "/other": http.StatusNotFound} {
		counted = nil
		response := httptest.NewRecorder()
		router.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodPut, path, nil))
		if response.Code != want || !slices.Equal(counted, []int{want}) {
			t.Errorf("PUT %s got %d and was counted as %v, want %d", path, response.Code, counted, want)
		}
	}
}
