FROM python:3.11-slim

RUN useradd --create-home --uid 1000 cztqd
WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt

COPY app.py .
COPY .streamlit .streamlit
COPY cztqd_core cztqd_core
COPY pages pages

USER cztqd
# Kernels are compiled for the CPU that builds the image. On another kind they compile again, into the same folder.
ENV NUMBA_CACHE_DIR=/home/cztqd/kernels
RUN python -c "from cztqd_core.engine import fast; list(map(fast.load, fast.loading.SOLVERS))"

EXPOSE 8501
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=5)"]
CMD ["streamlit", "run", "app.py", "--server.address=0.0.0.0", "--server.port=8501", "--server.headless=true"]
