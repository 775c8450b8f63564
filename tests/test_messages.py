import pickle

import pytest

import batten
from batten.messages import Message, as_flag, option


def test_an_error_holds_its_options_as_data():
    with pytest.raises(batten.BattenError) as raised:
        batten.interpolate([(0, 0), (1, 1)], "chord", alpha=0.5)
    error = pickle.loads(pickle.dumps(raised.value))
    assert [(one.name, one.value) for one in error.options] == [
        ("alpha", None),
        ("method", "exponential"),
    ]
    assert str(error).startswith('alpha goes with method="exponential"')
    assert error.message.spelled(as_flag).startswith("--alpha goes with --method exponential")


@pytest.mark.parametrize("text", ["step must be", 'method="x"', "\ufff9a\ufffab\ufffa\ufffb"])
def test_a_users_text_is_never_taken_for_an_option(text):
    message = Message(f"{text!r} is no {option('hold', text)}")
    assert message.options == (("hold", "hold", text),)
    assert message.spelled(as_flag).startswith(f"{text!r} is no --hold ")
