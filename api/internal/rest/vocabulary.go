package rest

import (
	"cmp"
	"regexp"
	"strings"
)

// Vocabulary maps the native API's field names and terms to those of a dialect, for use in error messages.
type Vocabulary map[string]string

// wordPattern matches a permission such as roles:read as one word, so that its parts are not translated.
var wordPattern = regexp.MustCompile(`\w+(:\w+)*`)

// Translate replaces the native words in text with the dialect's words. It stops
// at the first double quote, because a message quotes the client's own input.
func (v Vocabulary) Translate(text string) string {
	beforeQuote, _, _ := strings.Cut(text, `"`)
	return wordPattern.ReplaceAllStringFunc(beforeQuote, v.translateWord) + text[len(beforeQuote):]
}

// TranslateProblem returns the problem with its Param and Message in the dialect's words.
func (v Vocabulary) TranslateProblem(problem Problem) Problem {
	if problem.UnknownParam {
		return problem
	}

	problem.Param = v.translateWord(problem.Param)
	problem.Message = v.Translate(problem.Message)
	return problem
}

func (v Vocabulary) translateWord(word string) string {
	return cmp.Or(v[word], word)
}
