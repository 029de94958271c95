"""The yardstick: the Explorer's four charts from precomputed arrays, in stock Streamlit, with no physics."""

import os
import pickle
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st


@st.cache_resource
def precomputed():
    steps = pickle.loads(Path(os.environ["BASELINE_FIGURES"]).read_bytes())
    return [[go.Figure(figure) for figure in figures] for figures in steps]


st.set_page_config(layout="wide")
step = st.sidebar.slider("Step", 0, len(precomputed()) - 1)
for column, figure in zip([*st.columns(2), *st.columns(2)], precomputed()[step], strict=True):
    column.plotly_chart(figure, height=320)
