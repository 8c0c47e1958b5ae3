package io.freshet.core.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Costs as people write them, and what they are told when one is refused. */
class WrittenCostsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          13x | 13*x
          13 X | 13*x
          x*13 | 13*x
          +x + 12·x | 13*x
          x^3/2 | 0.5*x^3
          x**2 | x^2
          3x² | 3*x^2
          x x | x^2
          x^(3/2) | x^1.5
          sqrt(x) | x^0.5
          (2x)^2 | 4*x^2
          (x + 1)^2 | 1 + 2*x + x^2
          10 log(x) | 10*log(x)
          10ln x | 10*log(x)
          2log(x^3) | 6*log(x)
          e^x | exp(1*x)
          2e^x | 2*exp(1*x)
          e^(0.5x) | exp(0.5*x)
          exp(x/4) | exp(0.25*x)
          2^(x+1) | 2*2^x
          2×3^x | 2*3^x
          1^x | 1
          1e3x | 1000*x
          .5x | 0.5*x
          50step(20) + x | x + 50*step(20)
          step(2.5) | step(3)
          step(0) | 1
          7 | 7*1
          0*x | 0
          2x - x | x
          {"table": [0, 1.0, 1e1]} | {"table":[0,1,10]}
          {"markov": {"q": 0.05, "error": "KL"}} | {"markov":{"q":0.05,"error":"kl"}}
          {"markov": {"q": 1}} | 0
          {"lti": {"G": 2, "noise": [3]}} | {"lti":{"G":[[2]],"noise":[[3]]}}
          """)
  void readsAsMeant(String written, String meant) {
    assertThat(Costs.parse(written)).hasToString(meant);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          `` | it ends too early
          x + | it ends too early
          -x | remove the minus sign
          10 - x | must never be negative or decrease
          1/x | divide by numbers only
          x^-1 | use a positive exponent
          0.5^x | a base above 1
          exp(-x) | it decreases with age
          x/0 | it divides by zero
          0,5x | decimal point
          (x + 1 | add ')'
          x) | ')' is not expected there
          2 3 | '3' is not expected there
          age | 'age' is not known; the age is x
          x^x | this power is not supported
          x log(x) | this product is not supported
          log(x + 1) | write log(x)
          step(x) | for example, step(20)
          1e999x | stay below 1e308
          x^501 | a power of at most 500
          exp(800x) | use a smaller rate
          {"tabel": [1]} | did you mean 'table'?
          {"table": [1], "markov": {}} | just one of: lti, markov, table
          {"table": []} | 1 to 100000 entries
          {"table": [1, 5, 4]} | decreases at age 3 (4); make that entry at least 5
          {"table": [-1]} | is negative at age 1
          {"table": [1e301]} | is past 1e300 at age 1
          {"markov": {"q": 1.5}} | must be from 0 to 1, not 1.5
          {"markov": {"q": 0.1, "error": "mse"}} | error must be kl or tv, not 'mse'
          {"lti": {"G": [[1, 1]], "noise": 1}} | G must be square
          {"lti": {"G": [], "noise": 1}} | give it from 1 to 64
          {"lti": {"G": 1e101, "noise": 1}} | past 1e100
          {"lti": {"G": [[1, 1], [0, 1]], "noise": 1}} | make them the same size
          {"lti": {"G": [[1, 0], [0, 1]], "noise": [[1, 1], [0, 1]]}} | it is not symmetric
          {"lti": {"G": [[1, 0], [0, 1]], "noise": [[1, 2], [2, 1]]}} | not positive semi-definite
          """)
  void refusesWithTheCure(String written, String advice) {
    assertRefused(written, advice);
  }

  @Test
  void refusesWhatWouldTakeTooLongToRead() {
    assertRefused("x+".repeat(3000) + "x", "longer than 4096 characters");
    assertRefused("(".repeat(100) + "x" + ")".repeat(100), "nested too deeply");
    assertRefused("((x + x^0.1 + x^0.01 + x^0.001)^16)^16", "too many terms");
  }

  private static void assertRefused(String written, String advice) {
    assertThatThrownBy(() -> Costs.parse(written))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }
}
