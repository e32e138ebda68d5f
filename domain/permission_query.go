package domain

import (
	"slices"
	"strings"
)

// Limits on a permission query.
const (
	MaxQueryLength = 1000
	MaxQueryDepth  = 64
)

// The operators of a permission query. A query may write them in any case.
const (
	operatorAnd = "AND"
	operatorOr  = "OR"
)

// PermissionQuery is a parsed expression such as "files:read AND (a OR b)", which
// says what permissions a verify requires. The zero value requires nothing.
type PermissionQuery struct {
	// slug is set if the query is a single permission. The other fields are then unused.
	slug string
	// isOr says whether the operands are joined by OR or by AND.
	isOr     bool
	operands []PermissionQuery
}

// evaluate reports whether the query is met, given a function that says whether one permission is granted.
func (q PermissionQuery) evaluate(isGranted func(slug string) bool) bool {
	if q.slug != "" {
		return isGranted(q.slug)
	}

	if q.isOr {
		for _, operand := range q.operands {
			if operand.evaluate(isGranted) {
				return true
			}
		}
		return false
	}

	for _, operand := range q.operands {
		if !operand.evaluate(isGranted) {
			return false
		}
	}
	return true
}

// IsAffectedBy reports whether a granted permission covers any permission that the query names.
// If it does not, holding that permission cannot change whether the query is met.
func (q PermissionQuery) IsAffectedBy(granted string) bool {
	if q.slug != "" {
		return PermissionMatches(granted, q.slug)
	}
	return slices.ContainsFunc(q.operands, func(operand PermissionQuery) bool { return operand.IsAffectedBy(granted) })
}

// ParsePermissionQuery parses a permission query. AND binds tighter than OR:
//
//	or      = and { "OR" and }
//	and     = operand { "AND" operand }
//	operand = slug | "(" or ")"
func ParsePermissionQuery(text string) (PermissionQuery, error) {
	if text == "" {
		return PermissionQuery{}, nil
	}
	if _, err := CleanText("permissions", text, MaxQueryLength); err != nil {
		return PermissionQuery{}, err
	}

	parser := queryParser{unread: text}
	parser.nextToken()
	query, err := parser.parseOr(0)
	if err != nil {
		return PermissionQuery{}, err
	}
	if parser.token != "" {
		return PermissionQuery{}, parser.unexpectedToken("AND or OR")
	}
	return query, nil
}

// queryParser is a recursive descent parser. The depth that its methods take is
// the number of parentheses that are open.
type queryParser struct {
	// token is the current slug, operator or parenthesis. It is empty at the end of the text.
	token string
	// unread is the text after token.
	unread string
}

func (p *queryParser) nextToken() {
	text := strings.TrimSpace(p.unread)

	length := strings.IndexFunc(text, isSlugDelimiter)
	switch length {
	case -1: // The token runs to the end of the text.
		length = len(text)
	case 0: // The token is a parenthesis.
		length = 1
	}

	p.token = text[:length]
	p.unread = text[length:]
}

func (p *queryParser) atOperator(operator string) bool { return strings.EqualFold(p.token, operator) }

func (p *queryParser) parseOr(depth int) (PermissionQuery, error) {
	first, err := p.parseAnd(depth)
	if err != nil {
		return PermissionQuery{}, err
	}
	if !p.atOperator(operatorOr) {
		return first, nil
	}

	operands := []PermissionQuery{first}
	for p.atOperator(operatorOr) {
		p.nextToken()
		operand, err := p.parseAnd(depth)
		if err != nil {
			return PermissionQuery{}, err
		}
		operands = append(operands, operand)
	}
	return PermissionQuery{isOr: true, operands: operands}, nil
}

func (p *queryParser) parseAnd(depth int) (PermissionQuery, error) {
	first, err := p.parseOperand(depth)
	if err != nil {
		return PermissionQuery{}, err
	}
	if !p.atOperator(operatorAnd) {
		return first, nil
	}

	operands := []PermissionQuery{first}
	for p.atOperator(operatorAnd) {
		p.nextToken()
		operand, err := p.parseOperand(depth)
		if err != nil {
			return PermissionQuery{}, err
		}
		operands = append(operands, operand)
	}
	return PermissionQuery{operands: operands}, nil
}

func (p *queryParser) parseOperand(depth int) (PermissionQuery, error) {
	if p.token == "" || p.token == ")" || isOperator(p.token) {
		return PermissionQuery{}, p.unexpectedToken("a permission")
	}
	if p.token == "(" {
		return p.parseParenthesized(depth)
	}

	slug := p.token
	p.nextToken()
	return PermissionQuery{slug: slug}, nil
}

func (p *queryParser) parseParenthesized(depth int) (PermissionQuery, error) {
	if depth == MaxQueryDepth {
		return PermissionQuery{}, Invalid("permissions", "must be nested at most %d levels deep", MaxQueryDepth)
	}
	p.nextToken()

	query, err := p.parseOr(depth + 1)
	if err != nil {
		return PermissionQuery{}, err
	}

	if p.token != ")" {
		return PermissionQuery{}, p.unexpectedToken("a closing parenthesis")
	}
	p.nextToken()
	return query, nil
}

// unexpectedToken builds the client error that says what was expected in place of the current token.
func (p *queryParser) unexpectedToken(expected string) error {
	if p.token == "" {
		return Invalid("permissions", "ends where %s should follow", expected)
	}
	return Invalid("permissions", "has %q where %s should be", p.token, expected)
}

func isOperator(word string) bool {
	return strings.EqualFold(word, operatorAnd) || strings.EqualFold(word, operatorOr)
}
